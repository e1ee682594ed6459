"""NYISO's side of the market, modelled to answer a Supplier's questions."""
