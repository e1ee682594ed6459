"""A small capacity market, with curves that can be read off by hand.

NYCA pays (11,000 − MW) / 100, G-J (5,000 − MW) / 100, NYC (2,500 − MW) / 25 and LI
(1,200 − MW) / 20. With all supply sold the prices are $3, $4, $10 and, set by NYCA, $3.
"""

from tests.support import book_of

MONTH = "2025-06"
CURVES = """
    month,locality,peak_load_mw,requirement,translation_factor,reference_price,maximum_price,zero_crossing,peaker_factor,peaker_derating,supply_mw
    2025-05,NYCA,10000,1,0,10,15,1.1,1,0,10700
    2025-05,G-J,4000,1,0,10,15,1.25,1,0,4600
    2025-05,NYC,2000,1,0,20,30,1.25,1,0,2250
    2025-05,LI,1000,1,0,10,15,1.2,1,0,1180
"""
_UNIT = {
    "resources": "resource,type,ptid\nUnit,generator,61761",
    "ratings": "resource,capability_period,dmnc_mw,derating_factor,accreditation_factor\n"
    "Unit,Summer 2025,100,0,1",
    "sales": "resource,month,auction,ucap_mw,price\n"
    "Unit,2025-06,strip,20,9\nUnit,2025-07,strip,20,9",
    "curves": CURVES,
}


def market_of(folder, **files):
    """One unit in NYC with 100 MW of UCAP, of which 80 are unsold. None leaves a file out."""
    folder.mkdir(exist_ok=True)
    return book_of(folder, **{name: text for name, text in (_UNIT | files).items() if text})


def offers(*rows):
    return "month,resource,locality,offered_mw,offer_price\n" + "\n".join(
        f"{MONTH},{r}" for r in rows
    )


def cells(sheet, *keys):
    found = [tuple(row[key] for key in keys) for row in sheet.rows]
    return found if len(keys) > 1 else [value for (value,) in found]
