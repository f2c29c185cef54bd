# The workload of the benchmarks: a point, 4 texts, 10 single choices and 6 integers.
id: reference
title: Reference workload
questions:
  - { name: damage, type: select_one, list: levels, label: Damage, required: true }
  - { name: outside, type: text, label: Outside }
  - { name: inside, type: text, label: Inside }
  - { name: hazards, type: text, label: Hazards }
  - { name: notes, type: text, label: Notes }
  - { name: roof, type: select_one, list: states, label: Roof }
  - { name: walls, type: select_one, list: states, label: Walls }
  - { name: floor, type: select_one, list: states, label: Floor }
  - { name: windows, type: select_one, list: states, label: Windows }
  - { name: chimney, type: select_one, list: states, label: Chimney }
  - { name: porch, type: select_one, list: states, label: Porch }
  - { name: wiring, type: select_one, list: states, label: Wiring }
  - { name: plumbing, type: select_one, list: states, label: Plumbing }
  - { name: foundation, type: select_one, list: states, label: Foundation }
  - { name: loss, type: integer, label: Loss, constraint: ". >= 0" }
  - { name: people, type: integer, label: People, constraint: ". >= 0" }
  - { name: storeys, type: integer, label: Storeys, constraint: ". >= 0" }
  - { name: rooms, type: integer, label: Rooms, constraint: ". >= 0" }
  - { name: inches, type: integer, label: Inches, constraint: ". >= 0" }
  - { name: age, type: integer, label: Age, constraint: ". >= 0" }
lists:
  levels: [{ name: none }, { name: affected }, { name: minor }, { name: major }, { name: destroyed }]
  states: [{ name: sound }, { name: worn }, { name: cracked }, { name: failed }, { name: unseen }]
feeds:
  - collection: damage
    damage: ${damage}
    loss: ${loss}
    attributes:
      notes: ${notes}
