id: fuel
title: Fuel
description: Whether a station or depot has any
audience: []
report_name: ${owner}

questions:
  - name: owner
    type: text
    label: Station or owner
    required: true

  - name: site_type
    type: select_one
    list: site_type
    label: What kind of site is it?

  - name: condition
    type: select_one
    list: condition
    label: Is there fuel?
    required: true

  - name: capacity_gallons
    type: integer
    label: Gallons that it can hold
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: serves_emergency_vehicles
    type: select_one
    list: yes_no_unknown
    label: Does it serve emergency vehicles?
    appearance: horizontal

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
    - { name: yellow, label: Limited, symbol: yellow }
    - { name: red, label: None available, symbol: red }
  site_type:
    - { name: station, label: Filling station }
    - { name: fleet, label: Fleet yard }
    - { name: terminal, label: Terminal or depot }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: fuel
    status: ${condition}
    attributes:
      owner: ${owner}
      site_type: ${site_type}
      capacity_gallons: ${capacity_gallons}
      serves_emergency_vehicles: ${serves_emergency_vehicles}
