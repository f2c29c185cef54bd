id: casualties
title: Injuries and deaths
description: "Counts only: give no names"
audience: []
report_name: ${area}

questions:
  - name: area
    type: text
    label: Which place or area do these counts cover?
    required: true

  - name: injuries
    type: integer
    label: People injured
    required: true
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: fatalities
    type: integer
    label: People dead
    required: true
    constraint: . >= 0
    constraint_message: Enter 0 or more.

  - name: confirmed
    type: select_one
    list: yes_no
    label: Has a hospital, coroner or official confirmed them?
    appearance: horizontal
    relevant: ${injuries} + ${fatalities} > 0
    required: true
    # New counts have to be confirmed again.
    trigger: ${injuries}, ${fatalities}

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

lists:
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: casualties
    status: if(${injuries} + ${fatalities} = 0, 'green', if(${confirmed} = 'yes', 'red', 'yellow'))
    attributes:
      injuries: ${injuries}
      fatalities: ${fatalities}
