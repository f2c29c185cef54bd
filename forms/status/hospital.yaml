id: hospital
title: { English (en): Hospital, Español (es): Hospital }
description:
  English (en): Whether it has room for patients
  Español (es): Si tiene espacio para pacientes
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Hospital name, Español (es): Nombre del hospital }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: operating
    type: select_one
    list: operating
    label: { English (en): "Is it operating?", Español (es): "¿Está funcionando?" }
    required: true

  - name: capacity
    type: integer
    label: { English (en): Staffed beds, Español (es): Camas con personal }
    relevant: ${operating} = 'yes'
    required: true
    constraint: . > 0
    constraint_message: { English (en): Enter 1 or more., Español (es): Escriba 1 o más. }

  - name: occupancy
    type: integer
    label: { English (en): Patients in beds now, Español (es): Pacientes en cama ahora }
    relevant: ${operating} = 'yes'
    required: true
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
  operating:
    - name: "yes"
      label:
        English (en): Yes, and it takes new patients
        Español (es): Sí, y recibe pacientes nuevos
    - name: diverting
      label:
        English (en): Yes, but it takes no new patients
        Español (es): Sí, pero no recibe pacientes nuevos
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: hospitals
    status: if(${operating} != 'yes', 'red', if(${occupancy} >= ${capacity}, 'yellow', 'green'))
    attributes:
      name: ${name}
      address: ${address}
      capacity: ${capacity}
      occupancy: ${occupancy}
      poc: ${poc}
