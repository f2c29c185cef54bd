# The Essential Elements of Information. Each is a feature collection with this id.
#
# Eight states agreed on 18 of them for the CAPSTONE-14 exercise: all but `damage`, `fuel` and the
# extras at the end.
# Every feature also has the common properties, its county and last update time among them.
# docs/forms.md describes the members.

- id: damage
  title: Damage
  geometry: [point]
  buildings: true
  told_apart_by: [business]
  lasting:
    - [business]
    - [structure]
    - [address]
    - [unit]
    - [cause]
    - [dwelling]
    - [units, other_units_destroyed, other_units_major, other_units_minor, other_units_affected]
    - [tenure]
    - [primary_residence]
    - [insured]
  meanings: { red: Destroyed or major, yellow: Minor or affected, green: No damage }
  attributes:
    - { name: business }
    - { name: structure }
    - { name: address }
    - { name: unit }
    - { name: notes }
    - { name: cause }
    # single, multi or manufactured; other for what is no home; blank if it is not known.
    - { name: dwelling }
    # The homes in it that are at its own level.
    - { name: units, type: integer }
    # owner, renter or unknown; the next two are yes, no or unknown.
    - { name: tenure }
    - { name: primary_residence }
    - { name: insured, private: true }
    # The homes in it beside `units`, by level.
    - { name: other_units_destroyed, type: integer }
    - { name: other_units_major, type: integer }
    - { name: other_units_minor, type: integer }
    - { name: other_units_affected, type: integer }

- id: electricity
  title: Electricity
  geometry: [polygon]
  esf: 12
  due_hours: 24
  official_use: true
  lifeline: energy
  named_by: [provider]
  meanings:
    red: None available
    yellow: Limited
    green: Available
  attributes:
    - { name: provider }

- id: natural-gas
  title: Natural gas
  geometry: [polygon]
  esf: 12
  due_hours: 24
  lifeline: energy
  named_by: [provider]
  meanings:
    red: None available
    yellow: Limited
    green: Available
  attributes:
    - { name: provider }

- id: water
  title: Water
  geometry: [polygon]
  esf: 12
  due_hours: 24
  official_use: true
  lifeline: water-systems
  named_by: [provider]
  meanings:
    red: None available
    yellow: Limited
    green: Available
  attributes:
    - { name: provider }

- id: private-sector
  title: Private sector
  geometry: [point]
  esf: 5
  named_by: [company]
  lasting: [[facility_type], [poc]]
  meanings:
    red: Not available
    yellow: Deployed
    green: Available
  attributes:
    - { name: company }
    - { name: facility_type }
    - { name: poc, private: true }
    - { name: open }

- id: roads
  title: Roads
  geometry: [line]
  esf: 1
  due_hours: 24
  official_use: true
  lifeline: transportation
  named_by: [road]
  narrowed_by: [location]
  inspected: true
  lasting: [[location]]
  meanings:
    red: Closed or major delays
    yellow: Minor delays
    green: Passable
  attributes:
    - { name: road }
    - { name: location }
    - { name: type }
    - { name: miles_closed, type: decimal }

- id: rail
  title: Rail
  geometry: [line]
  esf: 1
  due_hours: 24
  lifeline: transportation
  named_by: [owner]
  inspected: true
  meanings:
    red: Closed or major delays
    yellow: Minor delays
    green: Passable
  attributes:
    - { name: owner }
    - { name: community_impact }
    - { name: bridge_status }
    - { name: stranded_train }

- id: waterways
  title: Waterways
  geometry: [polygon]
  esf: 1
  due_hours: 240
  lifeline: transportation
  named_by: [river]
  narrowed_by: [mile_from, mile_to]
  lasting: [[mile_from, mile_to], [contact]]
  meanings:
    red: Closed or major delays
    yellow: Minor delays
    green: Passable
  attributes:
    - { name: river }
    - { name: mile_from, type: decimal }
    - { name: mile_to, type: decimal }
    - { name: description }
    - { name: estimated_fix, type: time }
    - { name: contact, private: true }
    - { name: progress }

- id: air
  title: Air transport
  geometry: [point]
  esf: 1
  due_hours: 24
  lifeline: transportation
  named_by: [airport]
  lasting: [[runway_feet]]
  meanings:
    red: Closed
    yellow: Limited or emergency use
    green: Open
  attributes:
    - { name: airport }
    - { name: handling_equipment }
    - { name: fuel }
    - { name: security }
    - { name: maintenance }
    - { name: staffing_and_hours }
    - { name: maximum_on_ground, type: integer }
    - { name: ramp_capacity }
    - { name: runway_feet, type: integer }

- id: area-command
  title: Area command
  geometry: [point, polygon]
  esf: 5
  due_hours: 12
  official_use: true
  named_by: [name]
  lasting: [[type], [address], [poc]]
  meanings:
    red: Full activation
    yellow: Partial activation
    green: Monitoring
  attributes:
    - { name: name }
    - { name: type }
    - { name: address }
    - { name: poc, private: true }

- id: staging-areas
  title: Staging areas
  geometry: [point]
  esf: 5
  due_hours: 24
  official_use: true
  lifeline: safety-security
  named_by: [name]
  lasting: [[address], [poc], [type]]
  meanings:
    red: Closed
    yellow: Limited or emergency use
    green: Open
  attributes:
    - { name: name }
    - { name: address }
    - { name: poc, private: true }
    - { name: type }
    - { name: electricity }

- id: pods
  title: Points of distribution
  geometry: [point]
  esf: 7
  due_hours: 96
  official_use: true
  lifeline: food-hydration-shelter
  named_by: [name]
  lasting: [[address], [poc]]
  meanings:
    red: Closed
    yellow: Limited or emergency use
    green: Open
  attributes:
    - { name: name }
    - { name: address }
    - { name: commodities }
    - { name: poc, private: true }

- id: jrsoi
  title: National Guard reception and staging (JRSOI)
  geometry: [point]
  esf: 5
  due_hours: 24
  official_use: true
  named_by: [name]
  lasting: [[address], [poc], [capacity]]
  meanings:
    red: Closed
    yellow: Limited or emergency use
    green: Open
  attributes:
    - { name: name }
    - { name: address }
    - { name: poc, private: true }
    - { name: capacity, type: integer }

- id: evacuation
  title: Evacuation orders
  geometry: [polygon]
  esf: 5
  due_hours: 24
  official_use: true
  lifeline: safety-security
  named_by: [area]
  meanings:
    red: Mandatory
    yellow: Voluntary or phased
    green: No order
  attributes:
    - { name: incident }
    - { name: alert_type }
    - { name: threat_level }
    - { name: area }
    - { name: poc, private: true }
    - { name: starts_at, type: time }
    - { name: ends_at, type: time }

- id: casualties
  title: Injuries and fatalities
  geometry: [polygon]
  esf: 8
  due_hours: 24
  official_use: true
  lifeline: health-medical
  named_by: [area]
  meanings:
    red: Confirmed
    yellow: Being confirmed
    green: None reported
  attributes:
    - { name: injuries, type: integer }
    - { name: fatalities, type: integer }
    - { name: area }

- id: shelters
  title: Shelters
  geometry: [point]
  esf: 6
  due_hours: 6
  official_use: true
  lifeline: food-hydration-shelter
  named_by: [name]
  lasting: [[address], [poc], [capacity]]
  meanings:
    red: Full or over capacity
    yellow: Over half full
    green: Up to half full, or closed
  attributes:
    - { name: name }
    - { name: address }
    - { name: poc, private: true }
    - { name: open }
    - { name: capacity, type: integer }
    - { name: occupancy, type: integer }
    - { name: pets }

- id: communications
  title: Communications
  geometry: [point, polygon]
  esf: 2
  due_hours: 12
  official_use: true
  lifeline: communications-lifeline
  named_by: [name]
  narrowed_by: [network_type]
  lasting: [[network_type], [owner], [poc]]
  meanings:
    red: Emergency and commercial networks down
    yellow: Emergency network up, commercial down or limited
    green: Normal
  attributes:
    - { name: network_type }
    - { name: name }
    - { name: owner }
    - { name: poc, private: true }

- id: hospitals
  title: Hospitals
  geometry: [point]
  esf: 8
  due_hours: 4
  lifeline: health-medical
  named_by: [name]
  lasting: [[address], [capacity], [poc]]
  meanings:
    red: Not operating, or takes no new patients
    yellow: At or over capacity
    green: Capacity available
  attributes:
    - { name: name }
    - { name: address }
    - { name: capacity, type: integer }
    - { name: occupancy, type: integer }
    - { name: poc, private: true }

- id: usgs
  title: Earthquakes (USGS)
  geometry: [point]
  esf: 5
  due_hours: 1
  meanings:
    red: An estimated 1,000 deaths or $1 billion, or more
    yellow: 1 to 999 deaths, or $1 million to $1 billion
    green: No deaths and under $1 million
  attributes:
    - { name: magnitude, type: decimal }
    - { name: alert_level }
    - { name: time, type: time }
    - { name: maximum_mmi, type: decimal }

- id: fuel
  title: Fuel
  geometry: [point]
  esf: 1
  lifeline: energy
  named_by: [owner]
  narrowed_by: [site_type]
  lasting: [[site_type], [capacity_gallons]]
  meanings:
    red: None available
    yellow: Limited
    green: Available
  attributes:
    - { name: owner }
    - { name: site_type }
    - { name: capacity_gallons, type: integer }
    - { name: serves_emergency_vehicles }

- id: placards
  title: Safety placards
  geometry: [point]
  extra: true
  buildings: true
  inspected: true
  lasting: [[address]]
  meanings:
    red: Unsafe
    yellow: Restricted use
    green: Inspected
  attributes:
    - { name: address }
    - { name: placard }
    - { name: restrictions }
    - { name: uninhabitable, type: integer }
    - { name: barricades }
    - { name: detailed }

- id: public-assistance
  title: Public Assistance sites
  geometry: [point]
  extra: true
  named_by: [applicant, site, category]
  told_apart_by: [description, cost]
  lasting: [[address], [cost], [insured], [insurance]]
  meanings:
    red: Out of service
    yellow: Partly in service
    green: In service
  attributes:
    - { name: applicant }
    - { name: site }
    - { name: address }
    - { name: category }
    - { name: description }
    - { name: cost, type: decimal }
    - { name: insured, private: true }
    # The dollars that insurance has paid or is expected to pay.
    - { name: insurance, type: decimal, private: true }

- id: mrps
  title: Mission Ready Packages
  geometry: [point]
  extra: true
  named_by: [name, owner]
  lasting: [[discipline], [kind], [nims_type], [home], [poc]]
  meanings:
    red: Not available
    yellow: Operating
    green: Available
  attributes:
    - { name: name }
    - { name: discipline }
    - { name: kind }
    - { name: nims_type }
    - { name: owner }
    - { name: home }
    - { name: personnel, type: integer }
    - { name: daily_cost, type: decimal }
    - { name: poc, private: true }
