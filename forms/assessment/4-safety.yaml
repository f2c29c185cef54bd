# In the manner of ATC-20 and its wind and flood variant, from a restatement and in new words. An
# agency should check it against the current edition.

id: safety
title: Rapid safety evaluation
description: Whether a building is safe to enter, and its placard
audience: []
report_name: ${address}

questions:
  - name: address
    type: text
    label: Address
    appearance: same-street
    required: true

  - name: event
    type: select_one
    list: event
    label: What struck it?
    required: true
    default: ${last-saved#event}

  - name: inspected
    type: select_one
    list: inspected
    label: What did you look at?
    appearance: horizontal

  - name: stories
    type: integer
    label: Stories above ground
    constraint: . > 0
    constraint_message: Enter 1 or more.

  - name: construction
    type: select_one
    list: construction
    label: What is it built of?
    appearance: minimal

  - name: occupancy
    type: select_one
    list: occupancy
    label: What is it used for?
    appearance: minimal

  - name: conditions
    type: group
    label: How bad is each of these?
    questions:
      - name: collapse
        type: select_one
        list: severity
        label: Fallen in, or moved off its foundation
        appearance: horizontal
        required: true

      - name: leaning
        type: select_one
        list: severity
        label: The building or one story leans
        appearance: horizontal
        required: true

      - name: racking
        type: select_one
        list: severity
        label: Walls pushed out of square, or other structural damage
        appearance: horizontal
        required: true

      - name: falling
        type: select_one
        list: severity
        label: Something could fall, such as a chimney or parapet
        appearance: horizontal
        required: true

      - name: ground
        type: select_one
        list: severity
        label: The ground has moved or cracked
        appearance: horizontal
        required: true

      - name: scour
        type: select_one
        list: severity
        label: Soil washed from under the foundation
        appearance: horizontal
        required: true
        relevant: ${event} = 'wind_flood'

      - name: wiring
        type: select_one
        list: severity
        label: Wiring has been under water
        appearance: horizontal
        required: true
        relevant: ${event} = 'wind_flood'

      - name: other
        type: select_one
        list: severity
        label: Any other danger
        appearance: horizontal

  - name: percent
    type: select_one
    list: percent
    label: How much of the building is damaged?
    appearance: minimal

  - name: placard
    type: select_one
    list: placard
    label: Which placard did you post?
    hint: This is your judgement. The answers above do not decide it.
    required: true

  - name: restrictions
    type: text
    label: What use is restricted?
    relevant: ${placard} = 'yellow'
    required: true
    appearance: multiline

  - name: uninhabitable
    type: integer
    label: Homes in it that cannot be lived in
    relevant: ${placard} = 'yellow' or ${placard} = 'red'
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: barricades
    type: select_one
    list: yes_no
    label: Does it need barricades?
    appearance: horizontal

  - name: detailed
    type: select_one
    list: yes_no
    label: Should it have a detailed evaluation?
    appearance: horizontal

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

  - name: inspector
    type: text
    label: Your name or badge number
    private: true
    default: ${last-saved#inspector}

lists:
  event:
    - { name: earthquake, label: Earthquake }
    - { name: wind_flood, label: Wind or flood }
  inspected:
    - { name: outside, label: Outside only }
    - { name: both, label: Inside too }
  construction:
    - { name: wood, label: Wood frame }
    - { name: steel, label: Steel frame }
    - { name: concrete, label: Concrete }
    - { name: masonry, label: Reinforced masonry }
    - { name: unreinforced, label: Unreinforced masonry }
    - { name: manufactured, label: Manufactured home }
    - { name: other, label: Something else }
  occupancy:
    - { name: home, label: Homes }
    - { name: commercial, label: Shops or offices }
    - { name: industrial, label: Industry }
    - { name: school, label: School }
    - { name: emergency, label: Emergency services or care }
    - { name: assembly, label: Public gatherings }
    - { name: other, label: Something else }
  severity:
    - { name: minor, label: Little or none }
    - { name: moderate, label: Moderate }
    - { name: severe, label: Severe }
  percent:
    - { name: none, label: None }
    - { name: to_1, label: 0 to 1 % }
    - { name: to_10, label: 1 to 10 % }
    - { name: to_30, label: 10 to 30 % }
    - { name: to_60, label: 30 to 60 % }
    - { name: to_100, label: 60 to 100 % }
    - { name: all, label: 100 % }
  placard:
    - { name: green, label: Inspected, symbol: green, hint: No danger was found }
    - { name: yellow, label: Restricted Use, symbol: yellow, hint: Only some uses are safe }
    - { name: red, label: Unsafe, symbol: red, hint: Nobody may enter }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: placards
    status: ${placard}
    attributes:
      address: ${address}
      placard: jr:choice-name(${placard}, '${placard}')
      restrictions: ${restrictions}
      uninhabitable: ${uninhabitable}
      barricades: ${barricades}
      detailed: ${detailed}
