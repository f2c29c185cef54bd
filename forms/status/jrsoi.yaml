id: jrsoi
title: National Guard reception site
description: Reception, staging and onward movement (JRSOI)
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

  - name: capacity
    type: integer
    label: How many people can it take?
    constraint: . >= 0
    constraint_message: Enter 0 or more.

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

feeds:
  - collection: jrsoi
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      capacity: ${capacity}
      poc: ${poc}
