"""The client's methods that describe, rename and remove authors."""

from whowrote.client.asking import Asking
from whowrote.client.bodies import in_path
from whowrote.schemas.answers import Items
from whowrote.schemas.texts import Author, Growth


class AuthorMethods(Asking):
    """The routes under `/authors`. Names are matched without regard to case."""

    def authors(self, *, search: str | None = None, limit: int | None = None) -> Items[Author]:
        """List the authors by name: all, or those whose name holds `search`."""
        return self._list(Author, "GET", "/authors", {"q": search}, limit)

    def author(self, name: str) -> Author:
        """Fetch one author's counts and fitted parameters."""
        return self._answer(Author, "GET", f"/authors/{in_path(name)}")

    def growth(self, name: str) -> Growth:
        """Fetch the growth of an author's vocabulary, beside the fitted curve."""
        return self._answer(Growth, "GET", f"/authors/{in_path(name)}/growth")

    def rename_author(self, name: str, new_name: str, *, merge: bool = False) -> Author:
        """Rename an author. With `merge`, the new name may be another author's."""
        body = {"name": new_name, "merge": merge}
        return self._answer(Author, "PATCH", f"/authors/{in_path(name)}", body)

    def delete_author(self, name: str) -> None:
        """Remove an author and their texts."""
        self.request("DELETE", f"/authors/{in_path(name)}")
