id: natural-gas
title: { English (en): Natural gas, Español (es): Gas natural }
description: { English (en): Whether an area has gas, Español (es): Si un área tiene gas }
audience: []
languages: [English (en), Español (es)]
report_name: ${provider}

questions:
  - name: provider
    type: text
    label:
      English (en): Which utility serves it?
      Español (es): ¿Qué compañía da el servicio?
    required: true

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is there gas?", Español (es): "¿Hay gas?" }
    required: true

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
    - { name: green, label: { English (en): Available, Español (es): Disponible }, symbol: green }
    - name: yellow
      label: { English (en): Limited, Español (es): Servicio limitado }
      symbol: yellow
    - { name: red, label: { English (en): None available, Español (es): No hay }, symbol: red }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: natural-gas
    status: ${condition}
    attributes:
      provider: ${provider}
