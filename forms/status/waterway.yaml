id: waterway
title: { English (en): Waterway, Español (es): Vía navegable }
description:
  English (en): Whether boats and barges can pass
  Español (es): Si pueden pasar barcos y barcazas
audience: []
languages: [English (en), Español (es)]
report_name: ${river}

questions:
  - name: river
    type: text
    label: { English (en): River or channel, Español (es): Río o canal }
    required: true

  - name: mile_from
    type: decimal
    label: { English (en): From river mile, Español (es): Desde la milla del río }
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: mile_to
    type: decimal
    label: { English (en): To river mile, Español (es): Hasta la milla del río }
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Can vessels pass?", Español (es): "¿Pueden pasar las embarcaciones?" }
    required: true

  - name: trouble
    type: group
    relevant: ${condition} != '' and ${condition} != 'green'
    questions:
      - name: description
        type: text
        label: { English (en): "What is the trouble?", Español (es): "¿Cuál es el problema?" }
        appearance: multiline

      - name: progress
        type: text
        label:
          English (en): What has been done so far?
          Español (es): ¿Qué se ha hecho hasta ahora?

      - name: estimated_fix
        type: dateTime
        label:
          English (en): When should it be cleared?
          Español (es): ¿Cuándo debería quedar despejado?

  - name: contact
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
    - { name: green, label: { English (en): Passable, Español (es): Transitable }, symbol: green }
    - name: yellow
      label: { English (en): Minor delays, Español (es): Demoras leves }
      symbol: yellow
    - name: red
      label: { English (en): Closed or major delays, Español (es): Cerrado o con demoras graves }
      symbol: red
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: waterways
    status: ${condition}
    attributes:
      river: ${river}
      mile_from: ${mile_from}
      mile_to: ${mile_to}
      description: ${description}
      progress: ${progress}
      estimated_fix: ${estimated_fix}
      contact: ${contact}
