"""A country's national sail letters, from its name in English, French or Italian, or a code."""

import unicodedata
from functools import cache

from babel import Locale
from babel.core import get_global

from station.languages import LANGUAGES

# ISO 3166's two letters, then the three that the country's sails carry.
_LETTERS = """
AD AND  AE UAE  AG ANT  AO ANG  AR ARG  AT AUT  AU AUS  AW ARU  BB BAR  BE BEL  BG BUL  BH BRN
BM BER  BR BRA  BS BAH  BY BLR  CA CAN  CH SUI  CL CHI  CN CHN  CO COL  CU CUB  CY CYP  CZ CZE
DE GER  DK DEN  DO DOM  DZ ALG  EC ECU  EE EST  EG EGY  ES ESP  FI FIN  FJ FIJ  FR FRA  GB GBR
GR GRE  GT GUA  HK HKG  HR CRO  HU HUN  ID INA  IE IRL  IL ISR  IN IND  IS ISL  IT ITA  JM JAM
JP JPN  KE KEN  KR KOR  KY CAY  KZ KAZ  LI LIE  LK SRI  LT LTU  LU LUX  LV LAT  MA MAR  MC MON
ME MNE  MT MLT  MU MRI  MX MEX  MY MAS  NA NAM  NL NED  NO NOR  NZ NZL  OM OMA  PA PAN  PE PER
PH PHI  PL POL  PR PUR  PT POR  PY PAR  QA QAT  RO ROU  RS SRB  RU RUS  SE SWE  SG SGP  SI SLO
SK SVK  SM SMR  TH THA  TN TUN  TR TUR  TT TTO  TW TPE  UA UKR  US USA  UY URU  VE VEN  VN VIE
ZA RSA  ZW ZIM
"""
_OTHER_NAMES = {
    "GBR": "UK, Great Britain, Britain, England, Scotland, Wales, Northern Ireland, Angleterre, "
    "Grande-Bretagne, Écosse, Gran Bretagna, Inghilterra, Scozia",
    "USA": "United States of America",
    "NED": "Holland, The Netherlands, Hollande, Olanda, Nederland",
    "GER": "Deutschland",
    "ESP": "España",
    "CZE": "Czech Republic",
    "TUR": "Turkey",
    "KOR": "Korea",
    "HKG": "Hong Kong",
}


def national_letters(country: str) -> str:
    """Empty for one that is not known. A single letter is an old sail's, and is no country's code."""
    return _by_name().get(_key(country), "")


@cache
def _by_name() -> dict[str, str]:
    codes = _LETTERS.split()
    letters = dict(zip(codes[::2], codes[1::2], strict=True))
    names = {
        alias: letters[code]
        for alias, (code, *split_into) in get_global("territory_aliases").items()
        if alias.isalpha() and code in letters and not split_into
    }
    for territories in (Locale(language).territories for language in LANGUAGES):
        names |= {territories[code]: own for code, own in letters.items()}
    names |= {name: own for own, listed in _OTHER_NAMES.items() for name in listed.split(", ")}
    names |= letters | {own: own for own in letters.values()}
    return {_key(name): own for name, own in names.items()}


def _key(name: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", name))).casefold()
