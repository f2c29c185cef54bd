# What an incident's hazard sets. These are starting points: staff can offer any form under Forms,
# and give any EEI a due time in the collection plan.
#
# forms:       offered to teams, beside those that every incident offers
# answers:     by form, what a carried-over question starts with before anything has been saved
# quiet:       the EEIs that are never due, and are off the board until they have news
# aftershocks: whether one can be recorded

flood:
  title: Flood
  forms: [pa-site, road]
  answers: { residential: { cause: flood }, business: { cause: flood }, safety: { event: wind_flood } }
  quiet: [usgs, jrsoi, air, natural-gas]

wind:
  title: Wind or tornado
  forms: [pa-site, safety]
  answers: { residential: { cause: wind }, business: { cause: wind }, safety: { event: wind_flood } }
  quiet: [usgs, jrsoi, waterways]

earthquake:
  title: Earthquake
  forms: [pa-site, safety, road]
  answers:
    { residential: { cause: earthquake }, business: { cause: earthquake }, safety: { event: earthquake } }
  aftershocks: true

fire:
  title: Fire
  forms: [pa-site, evacuation]
  answers: { residential: { cause: fire }, business: { cause: fire } }
  quiet: [usgs, jrsoi, waterways, rail]

other:
  title: Other
  forms: [pa-site]
  quiet: [usgs]
