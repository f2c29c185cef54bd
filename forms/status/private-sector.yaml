id: private-sector
title: { English (en): Private sector resource, Español (es): Recurso del sector privado }
description:
  English (en): A company or facility that can help
  Español (es): Una empresa o instalación que puede ayudar
audience: []
languages: [English (en), Español (es)]
report_name: ${company}

questions:
  - name: company
    type: text
    label: { English (en): Company, Español (es): Empresa }
    required: true

  - name: facility_type
    type: text
    label: { English (en): Kind of facility, Español (es): Tipo de instalación }
    hint:
      English (en): Grocery, pharmacy, hardware, warehouse…
      Español (es): Supermercado, farmacia, ferretería, almacén…

  - name: open
    type: select_one
    list: yes_no
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    appearance: horizontal
    required: true

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Can it help now?", Español (es): "¿Puede ayudar ahora?" }
    required: true

  - name: poc
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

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
    - { name: yellow, label: { English (en): Deployed, Español (es): Desplegado }, symbol: yellow }
    - name: red
      label: { English (en): Not available, Español (es): No disponible }
      symbol: red
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: private-sector
    status: ${condition}
    attributes:
      company: ${company}
      facility_type: ${facility_type}
      open: ${open}
      poc: ${poc}
