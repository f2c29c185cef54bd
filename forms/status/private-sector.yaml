id: private-sector
title: Private sector resource
description: A company or facility that can help
audience: []
report_name: ${company}

questions:
  - name: company
    type: text
    label: Company
    required: true

  - name: facility_type
    type: text
    label: Kind of facility
    hint: Grocery, pharmacy, hardware, warehouse…

  - name: open
    type: select_one
    list: yes_no
    label: Is it open?
    appearance: horizontal
    required: true

  - name: condition
    type: select_one
    list: condition
    label: Can it help now?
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
    - { name: green, label: Available, symbol: green }
    - { name: yellow, label: Deployed, symbol: yellow }
    - { name: red, label: Not available, symbol: red }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: private-sector
    status: ${condition}
    attributes:
      company: ${company}
      facility_type: ${facility_type}
      open: ${open}
      poc: ${poc}
