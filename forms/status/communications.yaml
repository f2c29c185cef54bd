id: communications
title: Communications
description: Whether radio and phones work
audience: []
report_name: ${name}

questions:
  - name: name
    type: text
    label: Site or area
    required: true

  - name: network_type
    type: select_multiple
    list: network_type
    label: Which networks did you check?

  - name: owner
    type: text
    label: Who owns it?

  - name: emergency
    type: select_one
    list: yes_no
    label: Does emergency radio work?
    appearance: horizontal
    required: true

  - name: commercial
    type: select_one
    list: commercial
    label: Do phones and internet work?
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
  network_type:
    - { name: radio, label: Public safety radio }
    - { name: cell, label: Cell }
    - { name: landline, label: Landline }
    - { name: internet, label: Internet }
    - { name: satellite, label: Satellite }
  commercial:
    - { name: up, label: "Yes" }
    - { name: limited, label: In part }
    - { name: down, label: "No" }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: communications
    status: >-
      if(${emergency} = 'no' and ${commercial} != 'up', 'red',
      if(${emergency} = 'yes' and ${commercial} = 'up', 'green', 'yellow'))
    attributes:
      name: ${name}
      network_type: ${network_type}
      owner: ${owner}
      poc: ${poc}
