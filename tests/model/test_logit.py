import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from whowrote.calibration.logit import Choices, Prior, fit_logit


def made_by(weights, shares, options=4):
    """Choices whose right option was drawn under these weights."""
    random = np.random.default_rng(0)
    features = random.normal(size=(len(shares), options, weights.shape[1])).astype(np.float32)
    scores = np.einsum("tof,tf->to", features, shares @ weights)
    order = np.argsort(-scores - random.gumbel(size=scores.shape), axis=1)
    ordered = np.take_along_axis(features, order[:, :, None], axis=1)
    return Choices(ordered, np.zeros(scores.shape), shares, np.ones(len(shares)))


def prior_for(weights, firmness):
    precision = firmness * np.eye(weights.shape[1])
    return Prior(np.ones(weights.shape), np.zeros(weights.shape[1]), precision, precision)


def test_two_options_are_a_logistic_regression():
    weights = np.array([[1.0, -0.5, 0.0]])
    choices = made_by(weights, np.ones((300, 1)), options=2)
    signs = np.resize([1, -1], 300)
    differences = (choices.features[:, 0] - choices.features[:, 1]) * signs[:, None]
    peer = LogisticRegression(alpha=5.0, fit_intercept=False, tol=1e-8).fit(differences, signs)
    assert fit_logit(choices, prior_for(weights, 5.0)) == pytest.approx(peer.coef_, abs=0.005)


def test_weights_that_vary_with_length_are_recovered():
    weights, mix = np.array([[0.5, 1.0], [2.0, -1.0]]), np.linspace(0, 1, 6000)
    choices = made_by(weights, np.stack([1 - mix, mix], axis=1))
    assert fit_logit(choices, prior_for(weights, 0.1)) == pytest.approx(weights, abs=0.15)


def test_weights_can_be_kept_from_going_negative():
    weights = np.array([[1.0, -1.0]])
    choices = made_by(weights, np.ones((1000, 1)))
    (found,) = fit_logit(choices, prior_for(weights, 1.0), non_negative=True)
    assert found[0] > 0.5
    assert found[1] == 0
