id: shelter
title: Shelter status
description: Whether it is open, and how full
report_name: ${name}

questions:
  - name: name
    type: text
    label: Shelter name
    required: true

  - name: address
    type: text
    label: Address

  - name: open
    type: select_one
    list: open
    label: Is it open?
    required: true

  - name: capacity
    type: integer
    label: How many people can it hold?
    relevant: ${open} = 'yes'
    required: true
    constraint: . > 0
    constraint_message: Enter 1 or more.

  - name: occupancy
    type: integer
    label: How many people are there now?
    relevant: ${open} = 'yes'
    required: true
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: pets
    type: select_one
    list: pets
    label: Does it take pets?
    relevant: ${open} = 'yes'

  - name: needs
    type: select_multiple
    list: needs
    label: What is running short?
    relevant: ${open} = 'yes'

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
  open:
    - { name: "yes", label: Open }
    - { name: "no", label: Closed }
  pets:
    - { name: "yes", label: Takes pets }
    - { name: "no", label: No pets }
  needs:
    - { name: water, label: Drinking water }
    - { name: food, label: Food }
    - { name: cots, label: Cots or blankets }
    - { name: medical, label: Medical care }
    - { name: power, label: Power or fuel }
    - { name: staff, label: Staff }

feeds:
  - collection: shelters
    status: >-
      if(${open} = 'no', 'green',
      if(${occupancy} >= ${capacity}, 'red',
      if(${occupancy} > ${capacity} div 2, 'yellow', 'green')))
    attributes:
      name: ${name}
      address: ${address}
      poc: ${poc}
      open: ${open}
      capacity: ${capacity}
      occupancy: ${occupancy}
      pets: ${pets}
