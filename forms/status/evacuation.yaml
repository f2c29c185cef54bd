id: evacuation
title: Evacuation order
description: Who has been told to leave
audience: []
report_name: ${area}

questions:
  - name: area
    type: text
    label: Which area?
    required: true

  - name: incident
    type: text
    label: What is the danger?

  - name: condition
    type: select_one
    list: condition
    label: What has been ordered?
    required: true

  - name: order
    type: group
    relevant: ${condition} = 'yellow' or ${condition} = 'red'
    questions:
      - name: alert_type
        type: text
        label: How were people alerted?

      - name: threat_level
        type: select_one
        list: threat_level
        label: How great is the threat?
        appearance: minimal

      - name: starts_at
        type: dateTime
        label: From when?

      - name: ends_at
        type: dateTime
        label: Until when?
        constraint: ${starts_at} = '' or . > ${starts_at}
        constraint_message: It must end after it starts.

  - name: poc
    type: text
    label: Contact name and phone
    private: true

  - name: draw
    type: select_one
    list: yes_no
    label: Do you want to outline the area?
    appearance: horizontal

  - name: extent
    type: geoshape
    label: The corners of the area
    relevant: ${draw} = 'yes'
    required: true

  - name: photos
    type: image
    label: Photos

  - name: notes
    type: text
    label: Notes
    appearance: multiline

lists:
  condition:
    - { name: green, label: No order, symbol: green }
    - { name: yellow, label: Voluntary or phased, symbol: yellow }
    - { name: red, label: Mandatory, symbol: red }
  threat_level:
    - { name: extreme, label: Extreme }
    - { name: severe, label: Severe }
    - { name: moderate, label: Moderate }
    - { name: minor, label: Minor }
  yes_no:
    - { name: "yes", label: "Yes" }
    - { name: "no", label: "No" }

feeds:
  - collection: evacuation
    status: ${condition}
    attributes:
      area: ${area}
      incident: ${incident}
      alert_type: ${alert_type}
      threat_level: ${threat_level}
      starts_at: ${starts_at}
      ends_at: ${ends_at}
      poc: ${poc}
