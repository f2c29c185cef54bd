# The levels in the lists `water` and `harm` follow a restatement of FEMA's Preliminary Damage
# Assessment Guide of July 2025. An agency should check them against the current edition. Older
# editions divide Minor from Major at 18 inches of water, which is why inches are recorded too.
# That a home in imminent danger is Destroyed comes from a restatement of the 2020 edition.

id: residential
title: Home (FEMA levels)
description: One dwelling, for Individual Assistance
report_name: normalize-space(concat(${address}, ' ', ${unit}))

questions:
  - name: address
    type: text
    label: Address
    appearance: same-street
    required: true

  - name: unit
    type: text
    label: Apartment or lot number

  - name: dwelling
    type: select_one
    list: dwelling
    label: What kind of home is it?
    required: true

  - name: units
    type: integer
    label: How many homes in it have this damage?
    relevant: ${dwelling} = 'multi'
    required: true
    constraint: . > 0
    constraint_message: Enter 1 or more.

  - name: built
    type: calculate
    calculation: if(${dwelling} = 'manufactured', 'factory', 'site')

  - name: cause
    type: select_one
    list: cause
    label: What caused the damage?
    required: true
    default: ${last-saved#cause}

  - name: accessible
    type: select_one
    list: yes_no
    label: Can you see the home well enough to judge it?
    appearance: horizontal
    required: true

  - name: water
    type: select_one
    list: water
    label: How high did the water get?
    relevant: ${accessible} = 'yes' and ${cause} = 'flood'
    choice_filter: built = 'any' or built = ${built}
    required: true

  - name: water_inches
    type: integer
    label: Inches of water above the lowest living floor
    relevant: selected('below_outlets outlets living_space ceiling', ${water}) and ${water} != ''
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: worse
    type: select_multiple
    list: worse
    label: Is any of these true?
    relevant: ${water} = 'crawlspace' or ${water} = 'below_outlets'

  - name: harm
    type: select_one
    list: harm
    label: What other damage do you see?
    relevant: ${accessible} = 'yes'
    choice_filter: built = 'any' or built = ${built}
    required: ${cause} != 'flood'

  - name: levels_seen
    type: calculate
    calculation: >-
      concat(instance('water')/root/item[name = ${water}]/level, ' ',
      instance('harm')/root/item[name = ${harm}]/level,
      if(selected(${worse}, 'mechanicals') or (${water} = 'below_outlets' and ${worse}), ' major', ''))

  - name: suggested
    type: calculate
    calculation: >-
      if(${accessible} = 'no', 'inaccessible',
      if(selected(${levels_seen}, 'destroyed'), 'destroyed',
      if(selected(${levels_seen}, 'major'), 'major',
      if(selected(${levels_seen}, 'minor'), 'minor',
      if(selected(${levels_seen}, 'affected'), 'affected',
      if(selected(${levels_seen}, 'none'), 'none', ''))))))

  - name: suggested_label
    type: calculate
    calculation: jr:choice-name(${suggested}, '${override}')

  - name: evidence
    type: calculate
    calculation: >-
      normalize-space(concat(${dwelling}, ' ', ${cause}, ' ', ${accessible}, ' ', ${water}, ' ',
      ${worse}, ' ', ${harm}))

  # A trigger with no calculation clears the answer, so a change in the evidence asks again.
  - name: agree
    type: select_one
    list: yes_no
    label: "This suggests: ${suggested_label}. Do you agree?"
    appearance: horizontal
    relevant: ${suggested} != ''
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${worse}, ${harm}

  # Triggers do not run when two edits are merged, so an override keeps the evidence that it was
  # about. This is blank for someone who agrees, so that two such edits cannot conflict over it, and
  # in a report from a program.
  - name: overruled_evidence
    type: calculate
    label: What had been seen when the level was overruled
    calculation: if(${agree} = 'no', ${evidence}, '')
    trigger: ${agree}, ${override}

  - name: override_lapsed
    type: note
    label: The answers changed after this level was overruled, so it counts as ${suggested_label}. To overrule it again, choose Yes and then No.
    relevant: ${agree} = 'no' and ${overruled_evidence} != '' and ${overruled_evidence} != ${evidence}

  - name: override
    type: select_one
    list: levels
    label: Which level is it?
    relevant: ${agree} = 'no' and coalesce(${overruled_evidence}, ${evidence}) = ${evidence}
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${worse}, ${harm}

  - name: reason
    type: text
    label: Why?
    relevant: ${agree} = 'no' and coalesce(${overruled_evidence}, ${evidence}) = ${evidence}
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${worse}, ${harm}

  - name: damage
    type: calculate
    calculation: coalesce(${override}, ${suggested})

  - name: photos
    type: image
    label: Photos

  - name: tenure
    type: select_one
    list: tenure
    label: Does the household own or rent?
    appearance: horizontal

  - name: primary_residence
    type: select_one
    list: yes_no_unknown
    label: Is it their main home?
    appearance: horizontal

  - name: home_insurance
    type: select_one
    list: yes_no_unknown
    label: Do they have homeowner's or renter's insurance?
    appearance: horizontal
    private: true

  - name: flood_insurance
    type: select_one
    list: yes_no_unknown
    label: Do they have flood insurance?
    appearance: horizontal
    private: true

  - name: loss
    type: decimal
    label: Estimated loss in dollars
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message: Enter an amount from 0 to 10 billion.

  - name: notes
    type: text
    label: Notes
    appearance: multiline

  - name: contact
    type: text
    label: Contact name and phone
    private: true

lists:
  dwelling:
    - { name: single, label: Single-family house }
    - { name: multi, label: Apartments or other multi-family }
    - { name: manufactured, label: Manufactured or mobile home }
  cause:
    - { name: flood, label: Flood }
    - { name: wind, label: Wind or tornado }
    - { name: earthquake, label: Earthquake }
    - { name: fire, label: Fire }
    - { name: other, label: Something else }
  water:
    - name: none
      label: No water
      columns:
        level: none
        built: any
    - name: crawlspace
      label: Crawlspace or unfinished basement only
      columns:
        level: affected
        built: site
    - name: below_outlets
      label: In the living space, below the outlets
      columns:
        level: minor
        built: site
    - name: outlets
      label: At or above the outlets
      columns:
        level: major
        built: site
    - name: below_floor
      label: Below the floor system
      columns:
        level: affected
        built: factory
    - name: floor
      label: In the floor system
      columns:
        level: minor
        built: factory
    - name: living_space
      label: In the living space
      columns:
        level: major
        built: factory
    - name: ceiling
      label: At or above the ceiling
      columns:
        level: destroyed
        built: any
  worse:
    - { name: long, label: The water stood for a long time }
    - { name: contaminated, label: "The water held sewage, fuel or chemicals" }
    - { name: mechanicals, label: It ruined a furnace or other equipment in the basement }
  harm:
    - name: none
      label: None
      columns:
        level: none
        built: any
    - name: cosmetic
      label: Cosmetic only
      hint: A few shingles, siding, gutters or paint
      columns:
        level: affected
        built: any
    - name: nonstructural
      label: Needs repair, but nothing structural
      hint: Roof covering, walls, chimney, heating or plumbing
      columns:
        level: minor
        built: site
    - name: structural
      label: Structural damage that needs extensive repair
      hint: Roof frame, bearing walls or foundation
      columns:
        level: major
        built: site
    - name: failed
      label: Two or more structural parts have failed
      columns:
        level: destroyed
        built: site
    - name: on_foundation
      label: Some damage, not structural; still on its foundation
      columns:
        level: minor
        built: factory
    - name: off_piers
      label: Off its piers, with structural damage
      columns:
        level: major
        built: factory
    - name: roof
      label: Roof substantially damaged
      columns:
        level: major
        built: factory
    - name: frame
      label: Frame bent, or most framing failed
      columns:
        level: destroyed
        built: factory
    - name: imminent
      label: In imminent danger
      hint: As from a landslide or sinkhole
      columns:
        level: destroyed
        built: any
  levels:
    - { name: none, label: No damage, symbol: green }
    - name: affected
      label: Affected
      symbol: yellow
      hint: Cosmetic damage, or water only under the floor or in an unfinished basement
    - name: minor
      label: Minor
      symbol: yellow
      hint: "Needs repair, but the structure is sound, or water below the outlets. Mobile home: water in the floor system only"
    - name: major
      label: Major
      symbol: red
      hint: "Structural damage, or water up to the outlets (lower if long-lasting, contaminated or it ruined basement equipment). Mobile home: any water in the rooms, off its piers, or heavy roof damage"
    - name: destroyed
      label: Destroyed
      symbol: red
      hint: "Two or more structural parts failed, water up to the ceiling, or in imminent danger. Mobile home: frame bent"
    - name: inaccessible
      label: Inaccessible
      symbol: unknown
      hint: You cannot get close enough to see
  tenure:
    - { name: owner, label: Own }
    - { name: renter, label: Rent }
    - { name: unknown, label: Not known }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: damage
    damage: ${damage}
    loss: ${loss}
    attributes:
      structure: jr:choice-name(${dwelling}, '${dwelling}')
      address: ${address}
      unit: ${unit}
      notes: ${notes}
      cause: ${cause}
      dwelling: ${dwelling}
      units: coalesce(${units}, 1)
      tenure: ${tenure}
      primary_residence: ${primary_residence}
      insured: if(${cause} = 'flood', ${flood_insurance}, ${home_insurance})
