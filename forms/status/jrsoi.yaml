id: jrsoi
title:
  English (en): National Guard reception site
  Español (es): Sitio de recepción de la Guardia Nacional
description:
  English (en): Reception, staging and onward movement (JRSOI)
  Español (es): Recepción, concentración y traslado (JRSOI)
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Its name, Español (es): Nombre }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    required: true

  - name: capacity
    type: integer
    label:
      English (en): How many people can it take?
      Español (es): ¿Cuántas personas puede recibir?
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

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
    - { name: green, label: { English (en): Open, Español (es): Abierto }, symbol: green }
    - name: yellow
      label: { English (en): Limited or emergency use, Español (es): Uso limitado o de emergencia }
      symbol: yellow
    - { name: red, label: { English (en): Closed, Español (es): Cerrado }, symbol: red }

feeds:
  - collection: jrsoi
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      capacity: ${capacity}
      poc: ${poc}
