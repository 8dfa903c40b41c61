"""The CIM rules for vintage and classic yachts. The editions share all but their `Edition`."""
