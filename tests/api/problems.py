def assert_problem(response, status, code, *mentions):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert (problem["status"], problem["code"]) == (status, code)
    assert problem["title"]
    for words in mentions:
        assert words in problem["detail"]


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]
