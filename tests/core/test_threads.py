import multiprocessing
import os
import threading
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import swellkit as sk
from swellkit.core import _parallel


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def two_threads(monkeypatch):
    monkeypatch.setattr(_parallel, "worker_count", lambda: 2)
    _parallel._thread_pools.cache_clear()
    _parallel._thread_pools()
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS does not let its threads be set")
        yield


def test_our_threads_each_get_one_blas_thread(two_threads):
    assert list(_parallel.parallel_map(lambda _: blas_threads(), range(4))) == [{1}] * 4
    assert blas_threads() == {2}


def test_blas_gets_its_threads_back_after_an_error(two_threads):
    with pytest.raises(sk.InputError):
        sk.kinematics.field(np.zeros(8), x=0, z=0)
    assert blas_threads() == {2}


@pytest.fixture
def two_workers(monkeypatch):
    monkeypatch.setattr(_parallel, "worker_count", lambda: 2)


def test_no_work_goes_on_after_an_error(two_workers):
    started, finished, second = [], [], threading.Event()

    def work(item):
        if item == 0:
            second.wait(5)
            raise KeyError
        started.append(item)
        second.set()
        time.sleep(0.05)
        finished.append(item)

    with pytest.raises(KeyError):
        _parallel.parallel_for(work, range(50))
    assert sorted(finished) == sorted(started) and 1 <= len(started) <= 4


def test_a_job_alongside_runs_at_the_same_time(two_workers):
    both = threading.Barrier(2, timeout=5)

    def meet():
        both.wait()
        return threading.current_thread()

    main, other = _parallel.alongside(meet, meet)
    assert main is threading.current_thread() is not other


@pytest.mark.skipif(not hasattr(os, "fork"), reason="processes are not forked here")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_gets_threads_of_its_own(two_workers):
    def work():
        assert list(_parallel.parallel_map(abs, [-1, -2, -3])) == [1, 2, 3]

    work()
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join(30)
    child.kill()
    assert child.exitcode == 0


def test_a_worker_in_a_pool_of_processes_keeps_to_one_thread(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(_parallel.worker_count) == 1
