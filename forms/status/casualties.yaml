id: casualties
title: { English (en): Injuries and deaths, Español (es): Heridos y fallecidos }
description:
  English (en): "Counts only: give no names"
  Español (es): "Solo cifras: no dé nombres"
audience: []
languages: [English (en), Español (es)]
report_name: ${area}

questions:
  - name: area
    type: text
    label:
      English (en): Which place or area do these counts cover?
      Español (es): ¿De qué lugar o área son estas cifras?
    required: true

  - name: injuries
    type: integer
    label: { English (en): People injured, Español (es): Personas heridas }
    required: true
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: fatalities
    type: integer
    label: { English (en): People dead, Español (es): Personas fallecidas }
    required: true
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: confirmed
    type: select_one
    list: yes_no
    label:
      English (en): Has a hospital, coroner or official confirmed them?
      Español (es): ¿Las confirmó un hospital, un forense o un funcionario?
    appearance: horizontal
    relevant: ${injuries} + ${fatalities} > 0
    required: true
    # New counts have to be confirmed again.
    trigger: ${injuries}, ${fatalities}

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: casualties
    status: if(${injuries} + ${fatalities} = 0, 'green', if(${confirmed} = 'yes', 'red', 'yellow'))
    attributes:
      injuries: ${injuries}
      fatalities: ${fatalities}
      area: ${area}
