id: quick
title: Quick damage report
description: One building, in under a minute
open_to_public: true
report_name: coalesce(${address}, ${structure})

questions:
  - name: damage
    type: select_one
    list: levels
    label: How bad is the damage?
    required: true

  - name: photos
    type: image
    label: Photos

  - name: address
    type: text
    label: Address
    appearance: same-street

  - name: structure
    type: text
    label: Kind of building
    hint: House, apartments, mobile home, shop…
    carry_over: .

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

feeds:
  - collection: damage
    damage: ${damage}
    loss: ${loss}
    attributes:
      structure: ${structure}
      address: ${address}
      notes: ${notes}
