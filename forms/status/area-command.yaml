id: area-command
title: EOC or area command
description: Its level of activation
audience: []
report_name: ${name}

questions:
  - name: name
    type: text
    label: Its name
    required: true

  - name: type
    type: select_one
    list: type
    label: Whose is it?
    appearance: horizontal

  - name: address
    type: text
    label: Address

  - name: condition
    type: select_one
    list: condition
    label: How far is it activated?
    required: true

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
    - { name: green, label: Monitoring, symbol: green }
    - { name: yellow, label: Partial activation, symbol: yellow }
    - { name: red, label: Full activation, symbol: red }
  type:
    - { name: state, label: State }
    - { name: local, label: Local }

feeds:
  - collection: area-command
    status: ${condition}
    attributes:
      name: ${name}
      type: ${type}
      address: ${address}
      poc: ${poc}
