# FEMA's Public Assistance indicators, in cents, by the fiscal year that starts on the 1 October
# before. They are taken from a restatement: check them against the Federal Register.

2025: { state: 189, county: 472, state_minimum: 100000000 }
2026: { state: 194, county: 486, state_minimum: 100000000 }
