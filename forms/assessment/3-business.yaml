id: business
title: Business
description: Damage to a shop, office, farm or plant
report_name: ${name}

questions:
  - name: name
    type: text
    label: Business name
    required: true

  - name: address
    type: text
    label: Address
    appearance: same-street

  - name: sector
    type: select_one
    list: sector
    label: What kind of business is it?
    appearance: minimal

  - name: damage
    type: select_one
    list: levels
    label: How bad is the damage to the building?
    required: true

  - name: cause
    type: select_one
    list: cause
    label: What caused it?
    relevant: ${damage} != 'none'
    default: ${last-saved#cause}

  - name: open
    type: select_one
    list: open
    label: Is it open?
    required: true

  - name: employees
    type: integer
    label: How many people work here?
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: building_loss
    type: decimal
    label: Loss to the building, in dollars
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message: Enter an amount from 0 to 10 billion.

  - name: contents_loss
    type: decimal
    label: Loss of stock and equipment, in dollars
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message: Enter an amount from 0 to 10 billion.

  - name: insured
    type: select_one
    list: yes_no_unknown
    label: Is the loss insured?
    appearance: horizontal
    private: true

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

  - name: contact
    type: text
    label: Contact name and phone
    private: true

lists:
  sector:
    - { name: retail, label: Shop or restaurant }
    - { name: office, label: Office or services }
    - { name: industry, label: Factory or warehouse }
    - { name: farm, label: Farm }
    - { name: nonprofit, label: Nonprofit }
    - { name: other, label: Something else }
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
  cause:
    - { name: flood, label: Flood }
    - { name: wind, label: Wind or tornado }
    - { name: earthquake, label: Earthquake }
    - { name: fire, label: Fire }
    - { name: other, label: Something else }
  open:
    - { name: open, label: Open as usual }
    - { name: limited, label: Open in part }
    - { name: closed, label: Closed }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: damage
    damage: ${damage}
    loss: if(concat(${building_loss}, ${contents_loss}) = '', '', sum(${building_loss}, ${contents_loss}))
    attributes:
      structure: "'Business'"
      business: ${name}
      address: ${address}
      notes: ${notes}
      cause: ${cause}
      dwelling: "'other'"
      insured: ${insured}
