from threadpoolctl import threadpool_info, threadpool_limits

from steadytrace import clean
from steadytrace.dsp.neural import network
from steadytrace.dsp.threads import one_thread
from steadytrace.simulate.walk import synthetic_walk


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_the_callers_setting_returns_when_the_last_user_leaves_in_any_order():
    with threadpool_limits(2, "blas"):
        before, first, second = threads(), one_thread(), one_thread()
        first.__enter__(), second.__enter__()
        first.__exit__(None, None, None)
        assert threads() == {1}
        second.__exit__(None, None, None)
        assert threads() == before


def test_the_network_always_runs_on_one_thread(monkeypatch):
    seen, forward = set(), network.forward
    monkeypatch.setattr(
        network, "forward", lambda *given: seen.update(threads()) or forward(*given)
    )
    with threadpool_limits(2, "blas"):
        clean(synthetic_walk(10).noisy_mv, 360)
    assert seen == {1}
