id: communications
title: { English (en): Communications, Español (es): Comunicaciones }
description:
  English (en): Whether radio and phones work
  Español (es): Si funcionan la radio y los teléfonos
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Site or area, Español (es): Sitio o área }
    required: true

  - name: network_type
    type: select_multiple
    list: network_type
    label: { English (en): "Which networks did you check?", Español (es): "¿Qué redes revisó?" }

  - name: owner
    type: text
    label: { English (en): "Who owns it?", Español (es): "¿Quién es el dueño?" }

  - name: emergency
    type: select_one
    list: yes_no
    label:
      English (en): Does emergency radio work?
      Español (es): ¿Funciona la radio de emergencia?
    appearance: horizontal
    required: true

  - name: commercial
    type: select_one
    list: commercial
    label:
      English (en): Do phones and internet work?
      Español (es): ¿Funcionan los teléfonos y el internet?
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
  network_type:
    - name: radio
      label: { English (en): Public safety radio, Español (es): Radio de seguridad pública }
    - { name: cell, label: { English (en): Cell, Español (es): Celular } }
    - { name: landline, label: { English (en): Landline, Español (es): Teléfono fijo } }
    - { name: internet, label: { English (en): Internet, Español (es): Internet } }
    - { name: satellite, label: { English (en): Satellite, Español (es): Satélite } }
  commercial:
    - { name: up, label: { English (en): "Yes", Español (es): Sí } }
    - { name: limited, label: { English (en): In part, Español (es): En parte } }
    - { name: down, label: { English (en): "No", Español (es): "No" } }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: communications
    status: >-
      if(${emergency} = 'no' and ${commercial} != 'up', 'red',
      if(${emergency} = 'yes' and ${commercial} = 'up', 'green', 'yellow'))
    attributes:
      name: ${name}
      network_type: ${network_type}
      owner: ${owner}
      poc: ${poc}
