"""A generated class, and its assignments as course sites hand them over."""

import io
import zipfile

from tests.prose import library, passage

GIVEN = "Ada Ben Cleo Dev Eli Fay Gus Hana Ivo Jude Kai Lena".split()  # noqa: SIM905
FAMILY = "Alder Birch Cedar Damson Elm Fir Gorse Hazel Ivy Juniper Kauri Larch".split()  # noqa: SIM905
STUDENTS = [f"{given} {family}" for given, family in zip(GIVEN, FAMILY, strict=True)]
ADA, BEN, CLEO, DEV, ELI, *_, LENA = STUDENTS
WORDS = 250
EARLIER = library(STUDENTS, texts=3, words=WORDS)


def essay(student, number=9, words=WORDS):
    return passage(student, number, words)


def honest():
    return {student: essay(student) for student in STUDENTS}


def moodle(essays, assignment=4):
    return {
        f"{student}_{assignment}{at:03}_assignsubmission_file/essay.txt": text
        for at, (student, text) in enumerate(essays.items())
    }


def canvas_name(student):
    return "".join(student.lower().split()[::-1])


def canvas(essays, assignment=4):
    return {
        f"{canvas_name(student)}_{51000 + at}_{assignment}00{at:03}_essay.txt": text
        for at, (student, text) in enumerate(essays.items())
    }


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
