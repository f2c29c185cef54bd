id: airport
title: Airport
description: What it can land and handle
audience: []
report_name: ${airport}

questions:
  - name: airport
    type: text
    label: Airport name or code
    required: true

  - name: condition
    type: select_one
    list: condition
    label: Is it open?
    required: true

  - name: capability
    type: group
    label: What it has now
    relevant: ${condition} = 'green' or ${condition} = 'yellow'
    questions:
      - name: runway_feet
        type: integer
        label: Feet of usable runway
        constraint: . >= 0
        constraint_message: Enter 0 or more.

      - name: maximum_on_ground
        type: integer
        label: Most aircraft on the ground at once
        constraint: . >= 0
        constraint_message: Enter 0 or more.

      - name: ramp_capacity
        type: text
        label: Room on the ramp

      - name: fuel
        type: select_one
        list: yes_no_unknown
        label: Fuel
        appearance: horizontal

      - name: handling_equipment
        type: select_one
        list: yes_no_unknown
        label: Cargo handling equipment
        appearance: horizontal

      - name: security
        type: select_one
        list: yes_no_unknown
        label: Security
        appearance: horizontal

      - name: maintenance
        type: select_one
        list: yes_no_unknown
        label: Maintenance
        appearance: horizontal

      - name: staffing_and_hours
        type: text
        label: Staff and hours

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

lists:
  condition:
    - { name: green, label: Open, symbol: green }
    - { name: yellow, label: Limited or emergency use, symbol: yellow }
    - { name: red, label: Closed, symbol: red }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: air
    status: ${condition}
    attributes:
      airport: ${airport}
      runway_feet: ${runway_feet}
      maximum_on_ground: ${maximum_on_ground}
      ramp_capacity: ${ramp_capacity}
      fuel: ${fuel}
      handling_equipment: ${handling_equipment}
      security: ${security}
      maintenance: ${maintenance}
      staffing_and_hours: ${staffing_and_hours}
