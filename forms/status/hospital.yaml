id: hospital
title: Hospital
description: Whether it has room for patients
audience: []
report_name: ${name}

questions:
  - name: name
    type: text
    label: Hospital name
    required: true

  - name: address
    type: text
    label: Address

  - name: operating
    type: select_one
    list: operating
    label: Is it operating?
    required: true

  - name: capacity
    type: integer
    label: Staffed beds
    relevant: ${operating} = 'yes'
    required: true
    constraint: . > 0
    constraint_message: Enter 1 or more.

  - name: occupancy
    type: integer
    label: Patients in beds now
    relevant: ${operating} = 'yes'
    required: true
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
  operating:
    - { name: "yes", label: "Yes, and it takes new patients" }
    - { name: diverting, label: "Yes, but it takes no new patients" }
    - { name: "no", label: "No" }

feeds:
  - collection: hospitals
    status: if(${operating} != 'yes', 'red', if(${occupancy} >= ${capacity}, 'yellow', 'green'))
    attributes:
      name: ${name}
      address: ${address}
      capacity: ${capacity}
      occupancy: ${occupancy}
      poc: ${poc}
