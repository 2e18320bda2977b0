"""The words that hint at what a column holds. They are evidence: the cells must bear them out."""

import re
import unicodedata
from functools import lru_cache

# For each role: whole headers, the surest first; and after the bar, words within a header.
_HINTS = {
    "name": """player playername item itemname course coursename coursetitle project projecttitle
        alternative playerteambye playerteam name fullname displayname longname athlete golfer
        driver title players items courses object good paper topic coursecode
        | name player nombre nom nome naam""",
    "item": """item items itemname course courses coursename coursetitle coursecode courseid title
        alternative object good paper topic player players playername athlete golfer driver
        displayname longname | course project projects item workshop module elective seminar
        activity kurs projekt thema fach cours projet sujet atelier curso proyecto asignatura
        taller tema corso progetto projeto disciplina vak spieler joueur jugador""",
    "first": """firstname first givenname namefirst vorname prenom voornaam
        | firstname givenname fname vorname prenom voornaam""",
    "last": """lastname last surname familyname namelast secondname nachname apellido apellidos
        cognome achternaam sobrenome | lastname surname lname
        nachname apellido apellidos cognome achternaam sobrenome""",
    "id": "id playerid itemid courseid | id playerid",
    "position": """position pos slotname positionname positions fantpos fantasyposition elig
        eligibility positionrank posrank posrk | pos position positions posicion poste""",
    "group": "group category gruppe kategorie categorie categoria grupo |",
    "team": """team tm teamname teamabbrev teamabbr nflteam proteam club
        | team tm equipo equipe verein squadra""",
    "adp": """adp averagedraftposition avgdraftposition averagepick avgpick adpavg avgadp
        averageadp consensusadp market marketmean | adp""",
    "average": "avg average mean consensus media moyenne schnitt promedio |",
    "rank": "ecr overallrank rank rk ranking overall ovr ovrrank rang rango platz |",
    "spread": "spread adpsd sdadp adpstdev adpstddev adpstd stddev stdev sd std standarddeviation|",
    "points": """fpts fantasypoints fantasypts fantpt miscfpts projectedpoints expectedpoints
        projectedfantasypoints projpoints projpts projectedpts points pts projection projections
        proj projected fp totalpoints value utility score valuation bid rating val dollars punkte
        puntos punti pontos punten wert valor valeur
        | fpts points pts proj projection projected""",
    "seats": """seats capacity copies places quantity spots size
        | seats capacity cap places spots quota max maximum limit classsize intake
        spaces platze plaetze kapazitat plazas cupo cupos capacidad capacite posti vagas
        lugares plaatsen aforo effectif""",
    "agent": """agent agentname student studentname voter respondent bidder participant reviewer
        person user username member drafter yourname whatisyourname whatsyourname agents students
        studentid agentid voterid userid schuler teilnehmer etudiant eleve estudiante alumno
        studente aluno leerling |""",
    "identity": """name fullname nom nombre nome naam email emailaddress team teamname manager owner
        id respondentid responseid no nr number index unnamed0 |""",
    "stamp": """timestamp starttime completiontime lastmodifiedtime startdate enddate recordeddate
        submittedat submitdate datesubmitted zeitstempel horodateur marcatemporal |""",
    "total": "total totals sum totalpoints summe gesamt somme suma totale |",
    "remark": """status ipaddress progress durationinseconds finished collectorid token quizfeedback
        | comment comments notes remark remarks why""",
    "trait": """year age gpa grade class semester section cohort level credits credit units ects
        room min minimum seniority priority lottery jahr alter klasse annee edad
        | gpa income salary credits phone zip""",
    "statistic": """gp yds td tds rec hr rbi sb ppg
        | goals assists rebounds yds yards tds receptions minutes""",
    "scoring": "g a goals assists ast reb rebounds blk blocks stl steals sog tore vorlagen |",
    "detail": """bye exp games weight best worst high low | tier owned own rostered started drafted
        percent pct odds salary cost price auction aav risk""",
    "count": "slots picks load quota turns | howmany numberof",
    "section": "| section sec crn sektion seccion turma",
    "days": "| day days weekday tag tage jour jours dia dias",
    "time": "| time times schedule meets meeting meetings hours zeit uhrzeit horaire horario hora",
    "period": "| period block slot timeslot stunde periode periodo creneau",
    "term": "term semester quarter trimester semestre |",
    "turn": """overallpicknumber overallpick overall ovr pickno picknumber pick turn no nr
        | overall pick""",
    "round": "round rd rnd runde ronda tour | round",
}
SITES = """espn sleeper cbs nfl yahoo y rtsports rts fantrax underdog ffc mfl nffc nfbc ffpc bb10
    bb10s draftkings drafters fleaflicker fanduel""".split()  # noqa: SIM905
WITHIN = 1000
"""The rank of a hint that is only a word within a header."""

_WHOLE: dict[str, dict[str, int]] = {}
_PART: dict[str, list[str]] = {}
for _role, _entry in _HINTS.items():
    _whole, _, _part = _entry.partition("|")
    for _rank, _word in enumerate(_whole.split()):
        _WHOLE.setdefault(_word, {})[_role] = _rank
    for _word in _part.split():
        _PART.setdefault(_word, []).append(_role)

_ORDINALS = [
    r"first|erst(?:e[rs]?)?|premiere?|primer[ao]?|primeir[ao]|prim[ao]|eerste",
    r"second[aeo]?|zweit(?:e[rs]?)?|deuxieme|segund[ao]|tweede",
    r"third|dritt(?:e[rs]?)?|troisieme|tercer[ao]?|terceir[ao]|terz[ao]|derde",
    r"fourth|viert(?:e[rs]?)?|quatrieme|[cq]uart[ao]|vierde",
    r"fifth|funft(?:e[rs]?)?|cinquieme|quint[ao]|vijfde",
    *("sixth", "seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
]
_ORDINAL = rf"[0-9]{{1,6}}(?:st|nd|rd|th|ere?|re|e|eme|[ao°.])|{'|'.join(_ORDINALS)}"
_CHOICE = (
    r"(?:choice|pref|preferen[cz]\w*|rank|ranking|pick|priori\w*|wish|wunsch|wahl|praferenz|choix"
    r"|voeu|vœu|opcion|eleccion|opcao|escolha|scelta|keuze)"
)
_PLACES = (
    re.compile(rf"^({_ORDINAL})$|^#([0-9]{{1,6}})$"),
    re.compile(rf"\b({_ORDINAL}) ?(?:\w+ )?{_CHOICE}\b"),
    re.compile(rf"\b{_CHOICE} ?(?:no|nr|number)?\W{{0,3}}([0-9]{{1,6}})(?:st|nd|rd|th)?\b"),
)
_COUNTER = re.compile(rf"([0-9]{{1,6}})(?:st|nd|rd|th)?|\b({'|'.join(_ORDINALS)})\b")
_QUESTION = re.compile(r"(.*?) ?\[(.+)\]|(.+?) - (.+)")
_GOOD = r"most|highest|high|top|first|fav\w*|beste?|lieb\w+|meilleur|mejor|mas|plus"
_BAD = r"worst|least|lowest|low|last|schlecht\w*|wenigsten|pire|peor|menos|moins"
_FILLER = r"(?:\W|is|being|for|as|the|your|am|le|la|el)*"
_END_OF_SCALE = re.compile(rf"([0-9]+){_FILLER}\b(?:({_GOOD})|{_BAD})\b")

SPEAKS_OF_CHOICE = re.compile(
    rf"{_CHOICE}\b|\b(?:back-?up|reserve|fallback|alternat\w+|runner|favou?rite|ersatz\w*)"
)
SPEAKS_AGAINST = re.compile(
    r"\b(?:not|never|avoid|least|veto|previous\w*|last year|assigned|taken"
    r"|current|result|nicht|kein\w*|pas|no|non|niet|nao)\b"
)
ASKS_TO_RANK = re.compile(r"\brank\b")
MAY_ASK_TO_RANK = re.compile(
    r"\b(?:rank\w*|rang\w*|order|ord[ei]n\w+|sort\w*|prioriti[sz]e|class[ei]\w+|reihenfolge)\b"
)
SPEAKS_OF_SCALE = re.compile(
    rf"[0-9] ?(?:[(=]|is\b|being\b)|\b(?:higher|bigger|larger|(?:{_BAD})\b.* (?:{_GOOD}))\b"
    rf"|\b(?:give|use|put|with) (?:an? )?[2-9].*\b(?:{_GOOD})\b"
)
SPEAKS_OF_WORTH = re.compile(
    rf"\b(?:rat(?:e|ing)|scor|p[ou][ie]?nk?t|pts|star|val|bid|(?:be)?wert|not[ae]|much|{_BAD})"
)
SPEAKS_OF_LAST = re.compile(rf"\b(?:{_BAD}|letzte\w?|derniere?|ultim[ao])\b")
HEADING = re.compile(r"\W*(?:tier|round|stufe)\b.{0,12}")
NO_CHOICE = re.compile(
    r"[-–—]+|[(<#]?(?:n[/.]a|k\. ?a|<na|none|null|nan|nil|blank|empty|tbd)[.)>]?"
    r"|not (?:interested|applicable)|do(?:n.?t| not) (?:care|mind)|egal"
    r"|no ?(?:\w+ )?(?:pref\w*|choice|answer|selection|opinion)"
)
MAY_BE_NO_CHOICE = re.compile(
    r"na|any(?:thing)?|whatever|0|\?|peu importe|indif+erente?"
    r"|(?:no|not|none|nothing|kein\w*|nichts?|ohne|aucune?"
    r"|rien|sans|pas|ningun[ao]?|nada|sin|sem|senza|nenhuma?|nessun[ao]?|geen)\b.*"
)
DEGREES = re.compile(
    r"(?:very |strongly |not |somewhat )?(?:yes|no|maybe|true|false|high|medium|low|agree|disagree"
    r"|neutral|interested|ja|nein|oui|non|si)"
)


@lru_cache(maxsize=2**14)
def folded(text: str) -> str:
    """Without case and accents."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[-1000:]).casefold())


def plain_header(header: str) -> str:
    """
    >>> plain_header("Std. Dev"), plain_header("AVG.")
    ('stddev', 'avg')
    """
    return re.sub(r"[\W_]", "", folded(header))


def header_words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:1000])))


def hints_of(header: str) -> dict[str, int]:
    """The roles that a header hints at, each with a rank: the lower, the surer.

    >>> hints_of("Max students"), "first" in hints_of("Player First Name")
    ({'seats': 1000}, True)
    """
    words = header_words(header)
    words += map("".join, zip(words, words[1:], strict=False))  # noqa: RUF007
    within = {role: WITHIN for word in words[:11] for role in _PART.get(word, ())}
    return within | _WHOLE.get(plain_header(header), {})


def asks_who(header: str) -> bool:
    words = set(header_words(header))
    is_personal = words & {"your", "student", "team", "dein", "ihr", "votre", "tu"}
    return bool("[" not in header and is_personal and words & {"name", "id", "email", "number"})


def _number(word: str) -> int:
    if digits := re.match("[0-9]+", word):
        return int(digits[0])
    return next(place for place, words in enumerate(_ORDINALS, 1) if re.fullmatch(words, word))


@lru_cache(maxsize=2**12)
def place_in(text: str) -> int | None:
    """The place in a ranking that a header or a cell speaks of.

    >>> [place_in(text) for text in ("2nd", "Your first choice?", "choice_3", "First name")]
    [2, 1, 3, None]
    """
    text = folded(text[-200:]).replace("_", " ").rpartition("[")[2].removesuffix("]")
    found = next(filter(None, (pattern.search(text) for pattern in _PLACES)), None)
    return _number(next(filter(None, found.groups()))) if found else None


def counter_in(text: str) -> tuple[str, int] | None:
    """A text without the last number in it, and that number. It needs no known word.

    >>> counter_in("Toive 2"), counter_in("Project")
    (('toive #', 2), None)
    """
    text = folded(text[-200:]).replace("_", " ")
    for found in reversed(list(_COUNTER.finditer(text))):
        return f"{text[: found.start()]}#{text[found.end() :]}", _number(found[1] or found[2])
    return None


def question_in(header: str) -> tuple[str, str] | None:
    """
    >>> question_in("Rank these [fig]"), question_in("Rank these - fig")
    (('Rank these', 'fig'), ('Rank these', 'fig'))
    """
    parts = _QUESTION.fullmatch(header[:1000])
    return (parts[1] or parts[3] or "", (parts[2] or parts[4]).strip()) if parts else None


def scale_in(text: str) -> set[str]:
    """What a text says its numbers are: "ranks" if 1 is best, and "values" if more is better.

    >>> scale_in("From 1 (worst) to 5 (best)"), scale_in("1 = most wanted")
    ({'values'}, {'ranks'})
    """
    return {
        "ranks" if (number in ("0", "1")) == bool(good) else "values"
        for number, good in _END_OF_SCALE.findall(folded(text))
    }


def names_seats(label: str) -> bool:
    """`Max students` does, and `Max Oak` does not."""
    first, *rest = header_words(label) or [""]
    is_person = first == "max" and "." not in label[:4] and not any(map(hints_of, rest))
    return "seats" in hints_of(label) and not is_person and not {"min", "minimum"} & {first, *rest}
