id: mrp
title: Mission Ready Package
description: A team or resource on offer for mutual aid
audience: []
report_name: ${name}

questions:
  - name: name
    type: text
    label: Its name
    required: true

  - name: discipline
    type: text
    label: Discipline
    hint: Search and rescue, public works, medical…

  - name: kind
    type: select_one
    list: kind
    label: What kind of resource is it?
    appearance: minimal

  - name: nims_type
    type: select_one
    list: nims_type
    label: NIMS type
    appearance: horizontal

  - name: owner
    type: text
    label: Which agency owns it?
    required: true

  - name: home
    type: text
    label: Where is it based?

  - name: condition
    type: select_one
    list: condition
    label: Is it free to go?
    required: true

  - name: personnel
    type: integer
    label: How many people?
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: daily_cost
    type: decimal
    label: Cost a day, in dollars
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message: Enter an amount from 0 to 10 billion.

  - name: poc
    type: text
    label: Contact name and phone
    private: true

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

lists:
  condition:
    - { name: green, label: Available, symbol: green }
    - { name: yellow, label: Operating, symbol: yellow }
    - { name: red, label: Not available, symbol: red }
  kind:
    - { name: team, label: Team }
    - { name: personnel, label: Personnel }
    - { name: equipment, label: Equipment }
    - { name: vehicle, label: Vehicle }
    - { name: aircraft, label: Aircraft }
  nims_type:
    - { name: "1", label: I }
    - { name: "2", label: II }
    - { name: "3", label: III }
    - { name: "4", label: IV }

feeds:
  - collection: mrps
    status: ${condition}
    attributes:
      name: ${name}
      discipline: ${discipline}
      kind: ${kind}
      nims_type: ${nims_type}
      owner: ${owner}
      home: ${home}
      personnel: ${personnel}
      daily_cost: ${daily_cost}
      poc: ${poc}
