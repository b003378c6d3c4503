"""The bus, the taps, the fault pins and the supply: what is measured."""
