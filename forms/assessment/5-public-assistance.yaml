id: pa-site
title: { English (en): Public Assistance site, Español (es): Sitio de Asistencia Pública }
description:
  English (en): Cost to a government or nonprofit, by category
  Español (es): Costo para un gobierno o una entidad sin fines de lucro, por categoría
audience: []
languages: [English (en), Español (es)]
report_name: ${site}

questions:
  - name: applicant
    type: text
    label:
      English (en): Who is responsible for it?
      Español (es): ¿Quién es responsable del sitio?
    hint:
      English (en): The city, county, district or nonprofit
      Español (es): La ciudad, el municipio, el condado, el distrito o la entidad sin fines de lucro
    required: true
    default: ${last-saved#applicant}

  - name: site
    type: text
    label: { English (en): Name of the site, Español (es): Nombre del sitio }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: category
    type: select_one
    list: category
    label: { English (en): "Which category of work?", Español (es): "¿Qué categoría de trabajo?" }
    required: true

  - name: description
    type: text
    label:
      English (en): What was damaged, and how much of it?
      Español (es): ¿Qué se dañó, y cuánto?
    required: true
    appearance: multiline

  - name: debris_yards
    type: integer
    label: { English (en): Cubic yards of debris, Español (es): Yardas cúbicas de escombros }
    relevant: ${category} = 'A'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: service
    type: select_one
    list: service
    label: { English (en): "Is it in service?", Español (es): "¿Está en servicio?" }
    required: true

  - name: item
    type: repeat
    label: { English (en): Cost, Español (es): Costo }
    questions:
      - name: work
        type: text
        label:
          English (en): For what work or material?
          Español (es): ¿Por qué trabajo o material?
        required: true

      - name: amount
        type: decimal
        label: { English (en): Estimate in dollars, Español (es): Estimado en dólares }
        appearance: thousands-sep
        required: true
        constraint: . >= 0 and . <= 10000000000
        constraint_message:
          English (en): Enter an amount from 0 to 10 billion.
          Español (es): Escriba una cantidad entre 0 y 10 mil millones.

  - name: cost
    type: calculate
    calculation: if(count(${item}) = 0, '', round(sum(${amount}), 2))

  - name: total
    type: note
    label: { English (en): "Total: $${cost}", Español (es): "Total: $${cost}" }
    relevant: count(${item}) > 0

  - name: percent_done
    type: range
    label:
      English (en): Percent of the work already done
      Español (es): Porcentaje del trabajo ya hecho
    parameters:
      start: "0"
      end: "100"
      step: "25"

  - name: insured
    type: select_one
    list: yes_no_unknown
    label: { English (en): "Is it insured?", Español (es): "¿Está asegurado?" }
    appearance: horizontal
    private: true

  - name: insurance
    type: decimal
    label:
      English (en): How many dollars is insurance expected to pay?
      Español (es): ¿Cuántos dólares se espera que pague el seguro?
    appearance: thousands-sep
    relevant: ${insured} = 'yes'
    private: true
    constraint: . >= 0 and . <= 10000000000
    constraint_message:
      English (en): Enter an amount from 0 to 10 billion.
      Español (es): Escriba una cantidad entre 0 y 10 mil millones.

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: contact
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

lists:
  category:
    - name: A
      label: { English (en): "A: Debris removal", Español (es): "A: Remoción de escombros" }
    - name: B
      label:
        English (en): "B: Emergency protective measures"
        Español (es): "B: Medidas de protección de emergencia"
    - name: C
      label: { English (en): "C: Roads and bridges", Español (es): "C: Carreteras y puentes" }
    - { name: D, label: { English (en): "D: Water control", Español (es): "D: Control de aguas" } }
    - name: E
      label: { English (en): "E: Buildings and equipment", Español (es): "E: Edificios y equipo" }
    - { name: F, label: { English (en): "F: Utilities", Español (es): "F: Servicios públicos" } }
    - { name: G, label: { English (en): "G: Parks and other", Español (es): "G: Parques y otros" } }
  service:
    - { name: green, label: { English (en): "Yes", Español (es): Sí }, symbol: green }
    - { name: yellow, label: { English (en): In part, Español (es): En parte }, symbol: yellow }
    - { name: red, label: { English (en): "No", Español (es): "No" }, symbol: red }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: public-assistance
    status: ${service}
    attributes:
      applicant: ${applicant}
      site: ${site}
      address: ${address}
      category: ${category}
      description: ${description}
      cost: ${cost}
      insured: ${insured}
      insurance: ${insurance}
