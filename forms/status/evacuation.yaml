id: evacuation
title: { English (en): Evacuation order, Español (es): Orden de evacuación }
description:
  English (en): Who has been told to leave
  Español (es): A quiénes se les pidió salir
audience: []
languages: [English (en), Español (es)]
report_name: ${area}

questions:
  - name: area
    type: text
    label: { English (en): "Which area?", Español (es): "¿Qué área?" }
    required: true

  - name: incident
    type: text
    label: { English (en): "What is the danger?", Español (es): "¿Cuál es el peligro?" }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "What has been ordered?", Español (es): "¿Qué evacuación se ordenó?" }
    required: true

  - name: order
    type: group
    relevant: ${condition} = 'yellow' or ${condition} = 'red'
    questions:
      - name: alert_type
        type: text
        label:
          English (en): How were people alerted?
          Español (es): ¿Cómo se avisó a la gente?

      - name: threat_level
        type: select_one
        list: threat_level
        label:
          English (en): How great is the threat?
          Español (es): ¿Qué tan grande es la amenaza?
        appearance: minimal

      - name: starts_at
        type: dateTime
        label: { English (en): "From when?", Español (es): "¿Desde cuándo?" }

      - name: ends_at
        type: dateTime
        label: { English (en): "Until when?", Español (es): "¿Hasta cuándo?" }
        constraint: ${starts_at} = '' or . > ${starts_at}
        constraint_message:
          English (en): It must end after it starts.
          Español (es): Debe terminar después de empezar.

  - name: poc
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

  - name: draw
    type: select_one
    list: yes_no
    label:
      English (en): Do you want to outline the area?
      Español (es): ¿Quiere trazar el área?
    appearance: horizontal

  - name: extent
    type: geoshape
    label: { English (en): The corners of the area, Español (es): Las esquinas del área }
    relevant: ${draw} = 'yes'
    required: true

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  condition:
    - { name: green, label: { English (en): No order, Español (es): No hay orden }, symbol: green }
    - name: yellow
      label: { English (en): Voluntary or phased, Español (es): Voluntaria o por fases }
      symbol: yellow
    - { name: red, label: { English (en): Mandatory, Español (es): Obligatoria }, symbol: red }
  threat_level:
    - { name: extreme, label: { English (en): Extreme, Español (es): Extrema } }
    - { name: severe, label: { English (en): Severe, Español (es): Grave } }
    - { name: moderate, label: { English (en): Moderate, Español (es): Moderada } }
    - { name: minor, label: { English (en): Minor, Español (es): Menor } }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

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
