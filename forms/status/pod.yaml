id: pod
title: Point of distribution
description: Where supplies are handed out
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

  - name: commodities
    type: select_multiple
    list: commodities
    label: What does it have?
    relevant: ${condition} = 'green' or ${condition} = 'yellow'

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
  commodities:
    - { name: water, label: Water }
    - { name: food, label: Food }
    - { name: ice, label: Ice }
    - { name: tarps, label: Tarps }
    - { name: hygiene, label: Hygiene and baby supplies }
    - { name: cleanup, label: Clean-up kits }

feeds:
  - collection: pods
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      commodities: ${commodities}
      poc: ${poc}
