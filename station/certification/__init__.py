"""Ten Raters: a boat's draft and its history, its weight, its certificates and their forms."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.certification.boat_file import TEN_RATER, ten_rater
    from station.certification.boats import REASON, SEEN, Boats, Change, Record, search_text
    from station.certification.certificates import Certificate, Certificates, Hull
    from station.certification.clashes import differences_between
    from station.certification.details import Details, what_if
    from station.certification.doubts import Doubts
    from station.certification.form_fields import (
        SPAR_KINDS,
        label_from,
        paper_certificate,
        part_from,
        texts_of,
    )
    from station.certification.form_pdf import rating_form
    from station.certification.gate import Gate, GateError
    from station.certification.groups import SAILS, SPARS, Group, Part, all_parts
    from station.certification.hulls import Hulls
    from station.certification.issuing import Issuing
    from station.certification.letters import letters_warning
    from station.certification.origins import weighing_lines
    from station.certification.papers import Papers, life_of
    from station.certification.parts import Parts
    from station.certification.progress import absent_from, remaining
    from station.certification.provenance import Way, signer_words
    from station.certification.registry import Registry
    from station.certification.revision import Boat
    from station.certification.rigged import spar_label, spar_of, spars_in_hand
    from station.certification.seals import (
        AlteredError,
        Seal,
        claims_a_seal,
        is_signed_code,
        unsealed,
    )
    from station.certification.sketch import sketch_of
    from station.certification.sources import PartSource, Sources
    from station.certification.states import AWAITING_ISSUE, VALID, Role, State
    from station.certification.tack_labels import label_sheet
    from station.certification.transcribing import Transcribing
    from station.certification.verdicts import (
        certifying_verdict,
        clauses_of,
        failed,
        failed_for_racing,
        unanswered,
    )
    from station.certification.weighings import Weighing, Weighings, WeightSource
else:
    __getattr__ = offered_by(__name__)
