"""Other ways of attributing novels, each on a library and cut down to take a minute or two.

A rival takes the texts and returns a function of one fold: from the training texts' positions,
their authors and the test texts' positions, to an author for each test text. Counting words is
done once for all folds; whatever is learnt, the vocabulary included, sees training texts alone.
"""

from collections.abc import Callable, Sequence

import numpy as np
import zstandard
from numpy.typing import NDArray
from scipy import sparse
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer
from sklearn.metrics import pairwise_distances_argmin
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

Positions = NDArray[np.int64]
Names = NDArray[np.str_]
Predict = Callable[[Positions, Names, Positions], Names]
Rival = Callable[[Sequence[str]], Predict]

_WORD = r"[^\W\d_]+"


def _spread(text: str, characters: int, pieces: int = 10) -> str:
    """So many characters, in pieces from all over the text."""
    if len(text) <= characters:
        return text
    starts = (piece * len(text) // pieces for piece in range(pieces))
    return " ".join(text[start : start + characters // pieces] for start in starts)


def _commonest(counts: sparse.csr_matrix, train: Positions, words: int) -> NDArray[np.float64]:
    totals = np.asarray(counts[train].sum(axis=0)).ravel()
    return counts[:, np.argsort(-totals, kind="stable")[:words]].toarray().astype(float)


def cosine_delta(texts: Sequence[str]) -> Predict:
    """The nearest training text, by z-scores of the 2,000 commonest words."""
    counts = CountVectorizer(token_pattern=_WORD).fit_transform(texts)

    def predict(train: Positions, authors: Names, test: Positions) -> Names:
        shares = _commonest(counts, train, 2000) / np.asarray(counts.sum(axis=1))
        z = StandardScaler().fit(shares[train]).transform(shares)
        return authors[pairwise_distances_argmin(z[test], z[train], metric="cosine")]

    return predict


def tfidf_svm(texts: Sequence[str]) -> Predict:
    """Character 2–4-grams and word 1–2-grams, of 200,000 characters of each novel."""
    cut = [_spread(text, 200_000) for text in texts]
    views = (
        CountVectorizer(analyzer="char", ngram_range=(2, 4), lowercase=False).fit_transform(cut),
        CountVectorizer(ngram_range=(1, 2)).fit_transform(cut),
    )

    def predict(train: Positions, authors: Names, test: Positions) -> Names:
        kept = [view[:, view[train].getnnz(axis=0) >= 2] for view in views]
        weighted = [TfidfTransformer(sublinear_tf=True).fit(v[train]).transform(v) for v in kept]
        # The SVM's weights lie in the span of its training texts, so it may as well work there.
        gram = sum((view @ view[train].T).toarray() for view in weighted)
        values, vectors = np.linalg.eigh(gram[train])
        features = gram @ vectors / np.sqrt(np.maximum(values, 1e-12))
        return LinearSVC(random_state=0).fit(features[train], authors).predict(features[test])

    return predict


def lda_hellinger(texts: Sequence[str]) -> Predict:
    """The paper's LDA-H, by variational inference on the 2,000 commonest words."""
    counts = CountVectorizer(token_pattern=_WORD).fit_transform(texts)

    def predict(train: Positions, authors: Names, test: Positions) -> Names:
        words, names = _commonest(counts, train, 2000), np.unique(authors)
        profiles = np.array([words[train[authors == name]].sum(axis=0) for name in names])
        lda = LatentDirichletAllocation(
            100, doc_topic_prior=0.1, topic_word_prior=0.01, random_state=0
        )
        known, asked = lda.fit_transform(profiles), lda.transform(words[test])
        return names[pairwise_distances_argmin(np.sqrt(asked), np.sqrt(known))]

    return predict


def cross_entropy(texts: Sequence[str]) -> Predict:
    """The author whose 200,000 characters best help Zstandard to compress 50,000 of the novel."""

    def predict(train: Positions, authors: Names, test: Positions) -> Names:
        names, sizes = np.unique(authors), []
        for name in names:
            known = _spread(" ".join(texts[i] for i in train[authors == name]), 200_000, 40)
            primer = zstandard.ZstdCompressionDict(known.encode(), zstandard.DICT_TYPE_RAWCONTENT)
            compress = zstandard.ZstdCompressor(level=16, dict_data=primer).compress
            sizes.append([len(compress(_spread(texts[i], 50_000).encode())) for i in test])
        return names[np.argmin(sizes, axis=0)]

    return predict


RIVALS: dict[str, Rival] = {
    "Cosine Delta": cosine_delta,
    "tf-idf SVM": tfidf_svm,
    "LDA with Hellinger distance": lda_hellinger,
    "Compression cross-entropy": cross_entropy,
}


def accuracy_on_folds(predict: Predict, authors: Names, folds: Positions) -> float:
    correct = 0
    for fold in np.unique(folds):
        train, test = np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
        correct += int(np.sum(predict(train, authors[train], test) == authors[test]))
    return correct / len(authors)
