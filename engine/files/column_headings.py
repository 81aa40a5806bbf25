"""The words by which a file's column headings are known. Teach the reader a new heading here.

A heading is split into words, each word is looked up in `_MEANINGS`, and each column says which meanings make
a heading its own. "Liefergewicht (kg)" means `delivery` and `weight`, which is a phrase of `delivery_kg`.

- For a new word, add it under its meaning below, in lower case and without accents. Plurals and compounds
  need no entry.
- For a whole heading, or a new mix of meanings, add to the column's `also` or `phrases`. The columns are in
  `orders/columns.py`, `fleet/columns.py`, `legs/columns.py` and `history/columns.py`.
- A lenient column, such as priority or shift, has a `pattern` of headings instead. Skills, volumes and
  spreads read more than that from a heading, each in its own module.

The words are English, Spanish, Portuguese, French, German, Dutch and Italian. A word may have several
meanings. Some meanings fit no column: they are here so that "Driver name" or "Unit weight" is known to be
something else.
"""

from dataclasses import replace

from engine.files.spreadsheet.heading_words import FILLER, Lexicon

_MEANINGS = {
    "id": "id no nr num n number numero nummer nro code codigo cod codice cd ref reference referencia "
    "referenz riferimento kenmerk identifier identificador identifiant identificativo kennung key folio",
    "name": "name nombre nome nom naam alias label title titulo bezeichnung libelle denominazione "
    "denominacion razon razao ragione raison designation",
    "description": "description descripcion descricao beschreibung omschrijving descrizione desc",
    "order": "order job task shipment consignment tracking invoice ticket waybill pedido orden envio guia "
    "remision albaran factura encomenda ordem remessa commande cde expedition auftrag bestellung bestell "
    "sendung lieferung beleg lieferschein vbeln bestelling opdracht zending ordine spedizione ddt document",
    "customer": "customer cust client account company business recipient consignee store shop outlet "
    "cliente empresa destinatario tienda loja societe entreprise destinataire magasin kunde firma empfanger "
    "filiale kunnr debitor klant bedrijf ontvanger winkel azienda negozio party",
    "stop": "stop location loc site place point node visit destination dest parada ubicacion lugar punto "
    "nodo visita destino local localizacao ponto paragem arret lieu visite stopp standort ziel halt locatie "
    "bestemming fermata tappa luogo destinazione",
    "contact": "contact contacto contato kontakt contatto",
    "address": "address addr street direccion domicilio calle endereco morada rua adresse rue anschrift "
    "strasse adres straat indirizzo via",
    "town": "city town ciudad localidad poblacion municipio cidade ville commune stadt ort plaats stad "
    "woonplaats citta comune localita",
    "postcode": "zip postcode postal plz cep cp cap",
    "type": "type kind role activity tipo typ art soort tipologia model modelo modele modell modello class "
    "category categoria categorie kategorie klasse",
    "lat": "lat latitude latitud latitudine breitengrad breedtegraad",
    "lon": "lon lng long longitude longitud longitudine langengrad lengtegraad",
    # The German and Dutch words are also a parcel's length and width.
    "x": "x easting rechtswert lange lengte",
    "y": "y northing hochwert breite breedte",
    "geo": "coordinate coord coordenada coordonnee koordinate coordinaat coordinaten gps geo geocode "
    "geolocation geolocalizacion geolocalisation position pos posicion posicao positie posizione geometry "
    "geom wkt wgs map geographic geogr geografische geographische",
    "degrees": "deg degree decimal dd grad grado grau degre graden gradi",
    "elevation": "elevation altitude alt elev altitud elevacion elevacao altitudine seehohe meereshohe",
    "weight": "weight wt wgt mass peso masa massa poids masse gewicht gew brgew ntgew tonnage",
    "gross": "gross bruto brut brutto lordo",
    "net": "net neto netto liquido",
    "total": "total totale totaal gesamt sum",
    "load": "load demand cargo demanda carga charge chargement demande ladung bedarf nachfrage last lading "
    "belading vraag carico domanda",
    "amount": "amount quantity qty size cantidad cant quantidade qtd qtde quantite qte menge hoeveelheid "
    "quantita qta",
    "product": "product goods producto produto produit produkt prodotto",
    "delivery": "delivery deliveries deliver deliv drop dropoff ship shipping entrega reparto despacho "
    "livraison livrer livre lieferung liefer anlieferung anliefer zustellung zustell levering lever "
    "aflevering aflever bezorging bezorg consegna consegne",
    "pickup": "pickup pick collection collect return backhaul recogida recoleccion retiro devolucion coleta "
    "recolha devolucao enlevement collecte ramasse retour reprise abholung abhol retoure ruckgabe ophalen "
    "ophaal afhalen afhaal ritiro reso raccolta",
    "window": "window tw slot timeslot timeframe ventana franja horario janela faixa fenetre creneau plage "
    "horaire fenster venster tijdvak finestra fascia orario oraria horaria",
    "time": "time hour hours hora horas heure heures zeit uhrzeit uhr tijd uur uren ora ore tiempo tempo "
    "temps",
    "from": "from start begin beginning earliest early after ready lower desde inicio inicial comienzo "
    "minima temprano debut des von ab beginn anfang fruheste fruhestens vanaf vroegste inizio "
    "dalle ini",
    "to": "to end until till finish latest late before due deadline by upper max hasta fin final limite "
    "maxima ate fim termino tard jusqu bis ende spateste spatestens tot eind einde laatste uiterlijk fine "
    "alle entro close closing cierre fechamento fecho fermeture schluss schliessung sluiting chiusura",
    "open": "open opening apertura abre abertura ouverture offnung geoffnet",
    "service": "service unload unloading dwell handling servicio descarga atencion servico atendimento "
    "dechargement entlade entladung ablade stand aufenthalt los lossen servizio scarico sosta onsite",
    "duration": "duration dur duracion duracao duree dauer duur durata",
    "date": "date day fecha dia data jour datum tag termin dag giorno lfdat",
    "depot": "depot warehouse hub dc deposito almacen bodega cedis armazem entrepot lager magazijn magazzino",
    "origin": "origin source home base departure origen origem origine depart salida partida herkunft "
    "vertrek herkomst partenza",
    "unit": "unit uom unidad unidade unite einheit eenheid unita um me gewei measure medida",
    # Fleets
    "vehicle": "vehicle veh truck lorry van fleet vehiculo camion veiculo viatura caminhao vehicule "
    "fahrzeug lkw kfz voertuig wagen vrachtwagen veicolo mezzo automezzo",
    "plate": "plate registration reg licence license matricula placa patente immatriculation immat "
    "kennzeichen kenteken targa",
    "count": "count available disponible disponivel anzahl verfugbar aantal beschikbaar disponibili",
    "capacity": "capacity capacities cap payload capacidad capacidade capacite kapazitat nutzlast zuladung "
    "tragfahigkeit ladekapazitat capaciteit laadvermogen laadcapaciteit capacita portata",
    "useful": "util utile carrying",
    "max": "max maximum top limit maxima maximo maximale maximal hochst maximaal massima massimo",
    "kerb": "kerb curb tare empty unladen tara vacio vazio vide leer eigen leeg ledig vuoto",
    "laden": "gvw gvwr gvm mam mma pbt pbv ptac zgg zgm mtt ptt zulassiges",
    "speed": "speed velocidad velocidade vitesse geschwindigkeit snelheid velocita",
    "fixed": "fixed daily fijo diario fixo fixe journalier fix tages vaste vast fisso fissi giornaliero",
    "height": "height hohe altura hauteur hoogte altezza",
    "emission": "euro emission norm norma norme abgas schadstoff emissie emisiones classe clase",
    # Legs
    "distance": "distance dist length mileage distancia entfernung distanz strecke afstand distanza",
    "travel": "travel drive driving road trip leg matrix viaje trayecto recorrido matriz viagem percurso "
    "trajet parcours matrice fahr fahrt reis rij rit viaggio percorrenza",
    "towards": "nach naar vers hacia para verso arrivee llegada chegada arrivo arrival ankunft aankomst "
    "target destination dest "
    "destino ziel bestemming destinazione",
    "surface": "surface pavement superficie pavimento firme revetement belag oberflache wegdek fondo",
    "slope": "grade gradient slope pendiente declive inclinacao pente steigung helling pendenza",
    "wind": "wind viento vento vent",
    "temperature": "temperature temp temperatura temperatur temperatuur",
    # What is not ours to plan with
    "volume": "volume vol cube cubic cbm m3 ft3 cuft l litre liter litro volumen cubicaje cubagem inhoud ldm",
    "pieces": "pallet plt pal piece pcs box boxes case carton parcel package item pack crate cage palet "
    "tarima caja bulto pieza paquete palete caixa palette colis stuck stk karton paket packstuck colli stuk "
    "doos dozen pezzi bancali",
    "money": "cost price value revenue eur usd gbp coste costo precio importe monto valor custo preco cout "
    "prix montant kosten preis betrag wert prijs bedrag waarde costi prezzo importo valore",
    "status": "status state estado estatus situacao statut etat stato",
    "other": "priority prio prioridad prioridade priorite prioritat prioriteit priorita phone tel mobile "
    "telefono telefone telephone telefon telefoon email mail driver conductor motorista chauffeur fahrer "
    "autista route ruta rota tournee tour note comment remark instruction nota observacion bemerkung "
    "opmerking created updated modified actual timestamp eta sequence seq skill zone region country sku "
    "article artikel material line width rating score average avg shift break sd per each",
}

_FILLERS = (
    "of the at on in is up off for and or de del la el los las en y do da dos das em e du d le l au a al der "
    "die am im fur van het op di della dell il 1 84 needed required requested planned scheduled estimated "
    "expected est desired preferred requerida solicitada estimado estimada previsto prevista prevue "
    "souhaitee wunsch geplant gewenste richiesta social sociale plus mas mais piu spent"
)
# These mean "from" or "to" only at the end of a heading: "Hora de" against "Hora de entrega".
_LAST_WORDS = {"de": "from", "da": "from", "das": "from", "van": "from", "tot": "to", "a": "to", "as": "to"}

# A heading that is only a unit still says what it holds.
_UNIT_MEANINGS = {"kg": "weight", "t": "weight", "lb": "weight", "km": "distance", "mi": "distance"}
_UNIT_MEANINGS |= {"q": "weight", "min": "duration", "s": "duration"}
# Signs and idioms that are put into words before a heading is split, in this order.
_SPELT_OUT = (
    (r"km\s*/\s*[hu]", " kmh "),
    (r"\bm\s*/\s*s\b", " ms "),
    (r"[€$£]", " eur "),
    (r"#(?=\d)|\bto.(?=deliver|collect|pick|ship)", " "),
    (r"#|\bn[o°]\b|\bn°", " id "),
    (r"[(\[]to[)\]]", " t "),
    (r"\bq\.l[ie]\b|[(\[]ql?\.?[)\]]", " qli "),
    (r"[(\[]mm[)\]]|(?<!hh)[ _]mm$", " millimetres "),
    (r"plus tot", " earliest "),
    (r"\bship.?to\b", " customer "),
    (r"(?<![a-z])(m|ft)\^?3", " cbm "),
    (r"per (day|vehicle|stop)|pro tag|por dia|par jour|per dag", " "),
)
_SHEET_SUBJECTS = {
    "stops": {"order", "customer", "stop"},
    "fleet": {"vehicle"},
    "legs": {"travel", "distance"},
    "depot": {"depot"},
}

_SKY = r"\b(rain|cloud|snow|humid|precip|weather)|sun(shine)?\b"
# Only a history's headings are searched for these. A day's tables have no use for them.
_HISTORY_PATTERNS = {
    "fuel": r"fuel|diesel|gas ?oil|gasol[ei]o|gazole|kraftstoff|treibstoff|verbrauch|carburant|combusti[bv]"
    r"|brandstof|verbruik|consum[op]|consommation|\bmpg\b|l ?/ ?100",
    "litres": r"\b(lit(re|er|ro|ri)s?|gal(lon)?s?)\b",
    "speed": r"\bvel\b|velocity|\b(mph|kph|km ?/? ?h)\b",
    "stamp": r"stamp|date ?time|zeitstempel|horodat",
    "from": r"started|departed|abfahrt",
    "to": r"ended|arrived|finished|^stop ?time$",
    "amount": r"\b(sales|sold|ordered|delivered|units|absatz|ventas|ventes)\b",
    "pickup": r"collected|picked|returned",
    "load": "payload",
    "oclock": r"^(start |departure )?hour( of (the )?day)?$",
    "goods": r"^(item|product|article|sku)s?$",
    "sky": _SKY,
    "duration": "elapsed",
    "temperature": r"^t ?(avg|mean)$",
    "wind": r"^wspd$",
    "odometer": r"\bodo|\btacho(stand)?\b|(km|kilometer)[- ]?stand|compteur",
    "rate": r"\b([mk]?g|m?l|gal|mm|k?wh|rev) ?/ ?(s|sec|min|h|hr|km|mi|mile)\b|\bmin ?/ ?(km|mi|mile)\b"
    r"|\bper (second|minute|hour|km|mile)\b",
    "pause": r"wait|break|pause|\brest\b|delay|\blate\b|stopped|standing|parked|dwell|warte|verspat|espera"
    r"|attente|retard|wacht|\bstops?\b",
    "planned": r"\bplan(ned)?\b|\best\b|estimat|expected|schedul|\bsoll|geplant|gepland|prevu|previst",
    "calendar": rf"week|month|year|holiday|closed|promo|{_SKY}"
    r"|woche|monat|jahr|feiertag|semana|semaine|\b(mes|mois|ano|annee|kw)\b",
    "aside": r"idle|idling|level|tank|direction|richtung|gust|odomet|kilometerstand|engine|coolant|oil temp"
    r"|\brpm\b|gain|ascent|limit|\bmax|\bco2|forecast|adblue|feels|apparent|dew ?point|\btop speed"
    r"|\bmin(imum)?\b.? ?(temp|speed|wind)|(temp(erature)?|speed)\b.*\bmin\b",
}

LEXICON = Lexicon(
    words=_MEANINGS | {FILLER: _FILLERS},
    last_words=_LAST_WORDS,
    unit_meanings=_UNIT_MEANINGS,
    spelt_out=_SPELT_OUT,
    short_parts=("id", "nr", "no", "kg", "to", "tw", "ab", "x", "y"),
    patterns={},
    sheet_subjects=_SHEET_SUBJECTS,
)
HISTORY_LEXICON = replace(LEXICON, patterns=_HISTORY_PATTERNS)

words_of = LEXICON.words_of
meanings_of = LEXICON.meanings_of
