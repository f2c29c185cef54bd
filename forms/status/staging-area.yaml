id: staging-area
title: Staging area
description: Where crews and equipment gather
audience: []
report_name: ${name}

questions:
  - name: name
    type: text
    label: Its name
    required: true

  - name: address
    type: text
    label: Address

  - name: condition
    type: select_one
    list: condition
    label: Is it open?
    required: true

  - name: type
    type: select_multiple
    list: type
    label: What is staged there?

  - name: electricity
    type: select_one
    list: yes_no_unknown
    label: Does it have power?
    appearance: horizontal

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
    - { name: green, label: Open, symbol: green }
    - { name: yellow, label: Limited or emergency use, symbol: yellow }
    - { name: red, label: Closed, symbol: red }
  type:
    - { name: vehicle, label: Vehicles }
    - { name: personnel, label: People }
    - { name: equipment, label: Equipment }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: staging-areas
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      type: ${type}
      electricity: ${electricity}
      poc: ${poc}
