id: area-command
title: { English (en): EOC or area command, Español (es): Centro de emergencias o comando de área }
description: { English (en): Its level of activation, Español (es): Su nivel de activación }
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Its name, Español (es): Nombre }
    required: true

  - name: type
    type: select_one
    list: type
    label: { English (en): "Whose is it?", Español (es): "¿De qué gobierno es?" }
    appearance: horizontal

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: condition
    type: select_one
    list: condition
    label:
      English (en): How far is it activated?
      Español (es): ¿Cuál es su nivel de activación?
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
    - { name: green, label: { English (en): Monitoring, Español (es): Monitoreo }, symbol: green }
    - name: yellow
      label: { English (en): Partial activation, Español (es): Activación parcial }
      symbol: yellow
    - name: red
      label: { English (en): Full activation, Español (es): Activación total }
      symbol: red
  type:
    - { name: state, label: { English (en): State, Español (es): Estatal } }
    - { name: local, label: { English (en): Local, Español (es): Local } }

feeds:
  - collection: area-command
    status: ${condition}
    attributes:
      name: ${name}
      type: ${type}
      address: ${address}
      poc: ${poc}
