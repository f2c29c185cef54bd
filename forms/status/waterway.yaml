id: waterway
title: Waterway
description: Whether boats and barges can pass
audience: []
report_name: ${river}

questions:
  - name: river
    type: text
    label: River or channel
    required: true

  - name: mile_from
    type: decimal
    label: From river mile
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: mile_to
    type: decimal
    label: To river mile
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: condition
    type: select_one
    list: condition
    label: Can vessels pass?
    required: true

  - name: trouble
    type: group
    relevant: ${condition} != '' and ${condition} != 'green'
    questions:
      - name: description
        type: text
        label: What is the trouble?
        appearance: multiline

      - name: progress
        type: text
        label: What has been done so far?

      - name: estimated_fix
        type: dateTime
        label: When should it be cleared?

  - name: contact
    type: text
    label: Contact name and phone
    private: true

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
    - { name: green, label: Passable, symbol: green }
    - { name: yellow, label: Minor delays, symbol: yellow }
    - { name: red, label: Closed or major delays, symbol: red }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: waterways
    status: ${condition}
    attributes:
      river: ${river}
      mile_from: ${mile_from}
      mile_to: ${mile_to}
      description: ${description}
      progress: ${progress}
      estimated_fix: ${estimated_fix}
      contact: ${contact}
