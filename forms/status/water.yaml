id: water
title: Water supply
description: Whether an area has safe tap water
audience: []
report_name: ${provider}

questions:
  - name: provider
    type: text
    label: Which utility serves it?
    required: true

  - name: condition
    type: select_one
    list: condition
    label: Is there safe tap water?
    required: true

  - name: draw
    type: select_one
    list: yes_no
    label: Do you want to outline the area?
    appearance: horizontal

  - name: extent
    type: geoshape
    label: The corners of the area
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
    - { name: green, label: Available, symbol: green }
    - { name: yellow, label: Limited, symbol: yellow }
    - { name: red, label: None available, symbol: red }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: water
    status: ${condition}
    attributes:
      provider: ${provider}
