id: rail
title: Railroad
description: Whether trains can pass
audience: []
report_name: ${owner}

questions:
  - name: owner
    type: text
    label: Which railroad?
    required: true

  - name: condition
    type: select_one
    list: condition
    label: Can trains pass?
    required: true

  - name: community_impact
    type: select_multiple
    list: community_impact
    label: Does it endanger people nearby?

  - name: bridge_status
    type: select_one
    list: bridge_status
    label: Is there a bridge here?

  - name: stranded_train
    type: select_one
    list: yes_no
    label: Is a train stranded?
    appearance: horizontal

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
  community_impact:
    - { name: hazmat, label: Hazardous material is leaking }
    - { name: fire, label: Fire }
    - { name: crossing, label: A crossing is blocked }
  bridge_status:
    - { name: none, label: No bridge }
    - { name: sound, label: "Yes, it looks sound" }
    - { name: damaged, label: "Yes, it is damaged" }
    - { name: down, label: "Yes, it is down" }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: rail
    status: ${condition}
    attributes:
      owner: ${owner}
      community_impact: ${community_impact}
      bridge_status: ${bridge_status}
      stranded_train: ${stranded_train}
