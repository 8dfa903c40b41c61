"""English, French and Italian. A message keeps its template and values until it is shown.

Mark text with `_("… {0} …", value)`, and put messages together with `_` or `joined`.
"""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from rules.core.message import _, joined
    from station.languages.former import former_wording
    from station.languages.showing import LANGUAGE, LANGUAGES, is_message, lines_of, say, with_keys
    from station.languages.stored import Text, restore_messages, texts_in, wording_of
else:
    __getattr__ = offered_by(__name__)
