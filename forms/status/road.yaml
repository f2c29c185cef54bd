id: road
title: Road or bridge
description: Whether traffic can pass
audience: []
report_name: normalize-space(concat(${road}, ' ', ${location}))

questions:
  - name: road
    type: text
    label: Road name or number
    required: true

  - name: location
    type: text
    label: Mile marker or crossing

  - name: condition
    type: select_one
    list: condition
    label: Can traffic pass?
    required: true

  - name: type
    type: select_one
    list: type
    label: What is the trouble?
    relevant: ${condition} != '' and ${condition} != 'green'

  - name: miles_closed
    type: decimal
    label: Miles closed
    relevant: ${condition} = 'red'
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: draw
    type: select_one
    list: yes_no
    label: Do you want to mark the whole stretch?
    appearance: horizontal

  - name: extent
    type: geotrace
    label: The ends and bends of the stretch
    relevant: ${draw} = 'yes'
    required: true

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

lists:
  condition:
    - { name: green, label: Passable, symbol: green }
    - { name: yellow, label: Minor delays, symbol: yellow }
    - { name: red, label: Closed or major delays, symbol: red }
  type:
    - { name: bridge, label: Bridge }
    - { name: pavement, label: Pavement }
    - { name: sinkhole, label: Sinkhole or slide }
    - { name: water, label: Water on the road }
    - { name: debris, label: Debris or wires }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: roads
    status: ${condition}
    attributes:
      road: ${road}
      location: ${location}
      type: ${type}
      miles_closed: ${miles_closed}
