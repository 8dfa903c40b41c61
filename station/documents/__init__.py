"""What every printed thing shares: the PDF style, a rating's working, QR codes and stamps."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.documents.fonts import unprintable
    from station.documents.pale import lightened
    from station.documents.pdf import (
        CREATOR,
        WIDTH_MM,
        QrCode,
        beside,
        build,
        gap,
        labels,
        one_page,
        picture,
        table,
        text,
    )
    from station.documents.qr import codes_in, qr_png, qr_text, read_qr
    from station.documents.rating_tables import checks_table, working_table
    from station.documents.rating_text import (
        STATUS_WORDS,
        by_part,
        inputs_text,
        side_by_side,
        value_text,
        verdict_text,
    )
    from station.documents.stamps import stamp
else:
    __getattr__ = offered_by(__name__)
