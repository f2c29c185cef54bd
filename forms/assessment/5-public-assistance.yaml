id: pa-site
title: Public Assistance site
description: Cost to a government or nonprofit, by category
audience: []
report_name: ${site}

questions:
  - name: applicant
    type: text
    label: Who is responsible for it?
    hint: The city, county, district or nonprofit
    required: true
    default: ${last-saved#applicant}

  - name: site
    type: text
    label: Name of the site
    required: true

  - name: address
    type: text
    label: Address

  - name: category
    type: select_one
    list: category
    label: Which category of work?
    required: true

  - name: description
    type: text
    label: What was damaged, and how much of it?
    required: true
    appearance: multiline

  - name: debris_yards
    type: integer
    label: Cubic yards of debris
    relevant: ${category} = 'A'
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: service
    type: select_one
    list: service
    label: Is it in service?
    required: true

  - name: item
    type: repeat
    label: Cost
    questions:
      - name: work
        type: text
        label: For what work or material?
        required: true

      - name: amount
        type: decimal
        label: Estimate in dollars
        appearance: thousands-sep
        required: true
        constraint: . >= 0 and . <= 10000000000
        constraint_message: Enter an amount from 0 to 10 billion.

  - name: cost
    type: calculate
    calculation: if(count(${item}) = 0, '', round(sum(${amount}), 2))

  - name: total
    type: note
    label: "Total: $${cost}"
    relevant: count(${item}) > 0

  - name: percent_done
    type: range
    label: Percent of the work already done
    parameters:
      start: "0"
      end: "100"
      step: "25"

  - name: insured
    type: select_one
    list: yes_no_unknown
    label: Is it insured?
    appearance: horizontal
    private: true

  - name: photos
    type: image
    label: Photos

  - name: contact
    type: text
    label: Contact name and phone
    private: true

lists:
  category:
    - { name: A, label: "A: Debris removal" }
    - { name: B, label: "B: Emergency protective measures" }
    - { name: C, label: "C: Roads and bridges" }
    - { name: D, label: "D: Water control" }
    - { name: E, label: "E: Buildings and equipment" }
    - { name: F, label: "F: Utilities" }
    - { name: G, label: "G: Parks and other" }
  service:
    - { name: green, label: "Yes", symbol: green }
    - { name: yellow, label: In part, symbol: yellow }
    - { name: red, label: "No", symbol: red }
  yes_no_unknown:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }
    - { name: unknown, label: Not known }

feeds:
  - collection: public-assistance
    status: ${service}
    attributes:
      applicant: ${applicant}
      site: ${site}
      address: ${address}
      category: ${category}
      description: ${description}
      cost: ${cost}
      insured: ${insured}
