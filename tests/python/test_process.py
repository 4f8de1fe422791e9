"""Threads, signals, forks and other libraries in one process."""

import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fieldsweep as fs

TURN = np.linspace(0, 40 * np.pi, 2001)
HELIX = np.stack([np.cos(TURN), np.sin(TURN), TURN / 100], axis=1)


def cloud(count):
    return np.random.default_rng(1).uniform(-0.5, 0.5, (count, 3))


def small_sweep(radius):
    return fs.rcs(
        fs.Surface(shape="sphere", radius=radius), frequency=1e9, phi=[0, 30], formulation="cfie", threads=2
    ).amplitude


def test_another_thread_sees_the_results_arrive_in_place():
    out = np.zeros((100_000, 3))
    helix, points = fs.Path(points=HELIX, current=1), cloud(len(out))
    worker = threading.Thread(target=lambda: fs.flux_density(helix, points, out, threads=1, method="direct"))
    worker.start()
    was_half_done = False
    while worker.is_alive():
        was_half_done |= out[0, 2] != 0 and out[-1, 2] == 0
        time.sleep(0.001)
    assert was_half_done and out[:, 2].all()


def test_threads_share_one_set_of_sources():
    sources = fs.Sources([fs.Path(points=HELIX, current=1), fs.Cuboid(size=[0.1, 0.2, 0.3], polarization=[0, 0, 1])])
    batches = [cloud(count) for count in (1, 3, 700, 2000)] * 10
    expected = [fs.flux_density(list(sources), batch) for batch in batches[:4]] * 10
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda batch: fs.flux_density(sources, batch), batches))
    assert all(map(np.array_equal, found, expected))


def test_threads_solve_side_by_side():
    radii = [0.03, 0.04, 0.05]
    with ThreadPoolExecutor(3) as pool:
        np.testing.assert_allclose(list(pool.map(small_sweep, radii)), list(map(small_sweep, radii)), atol=1e-6)


def test_warnings_and_progress_come_on_the_callers_thread_and_name_its_line():
    seen = []

    def call():
        seen.append(threading.get_ident())
        fs.flux_density(fs.Dipole(moment=[0, 0, 1]), [0, 0, 0], progress=lambda _: seen.append(threading.get_ident()))

    def show(message, category, filename, *_):
        seen.append(threading.get_ident() if (category, filename) == (fs.Warning, __file__) else message)

    with warnings.catch_warnings(), ThreadPoolExecutor(1) as pool:
        warnings.simplefilter("always")
        warnings.showwarning = show
        pool.submit(call).result()
    assert len(seen) >= 3 and len(set(seen)) == 1


def test_progress_rises_to_one_and_may_call_the_package():
    fractions = []

    def progress(fraction):
        fractions.append(fraction)
        fs.flux_density(fs.Loop(radius=1, current=1), [0, 0, 0])

    fs.flux_density(fs.Path(points=HELIX, current=1), cloud(50_000), progress=progress, threads=1, method="direct")
    assert fractions == sorted(fractions) and fractions[0] >= 0 and fractions[-1] == 1


def test_an_exception_from_progress_ends_the_call():
    def give_up(fraction):
        raise ZeroDivisionError(fraction)

    helix, out = fs.Path(points=HELIX, current=1), np.zeros((1_000_000, 3))
    with pytest.raises(ZeroDivisionError):
        fs.flux_density(helix, cloud(len(out)), out, progress=give_up, threads=1, method="direct")
    assert out[-1, 2] == 0
    assert fs.flux_density(helix, [0, 0, 0.6])[2] > 0


def test_ctrl_c_ends_a_map_and_a_factorisation_within_a_second(fresh_python):
    # The second is one of the processor's time, which a busy machine does not lengthen.
    printed = fresh_python("""
        import os, signal, threading, time
        import numpy as np
        import fieldsweep as fs

        signal.signal(signal.SIGINT, signal.default_int_handler)

        def seconds_to_stop(call):
            started, sent = threading.Event(), []

            def interrupt():
                started.wait()
                time.sleep(0.02)  # so that the signal finds no Python code running
                sent.append(time.process_time())
                os.kill(os.getpid(), signal.SIGINT)

            threading.Thread(target=interrupt).start()
            try:
                call(progress=lambda _: started.set(), threads=1)
            except KeyboardInterrupt:
                return time.process_time() - sent[0]

        random = np.random.default_rng(1)
        path = fs.Path(points=np.cumsum(random.random((20_000, 3)), axis=0), current=1)
        points = random.normal(size=(1_000_000, 3))
        print(seconds_to_stop(lambda **keys: fs.flux_density(path, points, method="direct", **keys)))

        # Progress begins with the factorisation, which would take some seconds.
        wire = fs.Wire(points=[[0, 0, 0], [0, 0, 40]], radius=1e-3, segment=0.01)
        solver = dict(frequency=1e9, method="dense", precision="double")
        print(seconds_to_stop(lambda **keys: fs.rcs(wire, **solver, **keys)))

        print(fs.flux_density(fs.Loop(radius=1, current=1), [0, 0, 0])[2])
    """)
    in_a_map, in_a_factorisation, centre = map(float, printed.split())
    assert in_a_map < 1 and in_a_factorisation < 1
    assert centre == pytest.approx(2e-7 * np.pi)


def test_forked_workers_run_after_the_parent_has(fresh_python):
    printed = fresh_python("""
        import multiprocessing
        import numpy as np
        import fieldsweep as fs

        magnet = fs.Sources(fs.Cuboid(size=[1, 2, 3], polarization=[0, 0, 1]))
        points = np.random.default_rng(1).normal(size=(50_000, 3))

        def work(sent):
            ball = fs.Surface(shape="sphere", radius=0.05)
            dbsm = fs.rcs(ball, frequency=1e9, formulation="cfie", threads=2).dbsm
            maps = [fs.flux_density(sources, points, threads=2).sum() for sources in (magnet, sent)]
            return [*maps, fs.flux_density(magnet, points[0])[2], dbsm[0, 0]]

        in_parent = work(magnet)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [magnet] * 2) == [in_parent] * 2, work(magnet) == in_parent)
    """)
    assert printed == "True True\n"


def test_the_interpreter_ends_quietly_while_a_daemon_thread_computes(fresh_python):
    printed = fresh_python("""
        import threading
        import numpy as np
        import fieldsweep as fs

        points = np.random.default_rng(1).normal(size=(1_000_000, 3))
        path, started = fs.Path(points=np.cumsum(abs(points[:20_000]), axis=0), current=1), threading.Event()
        keys = dict(method="direct", progress=lambda _: started.set())
        threading.Thread(target=fs.flux_density, args=(path, points), kwargs=keys, daemon=True).start()
        print(started.wait())
    """)
    assert printed == "True\n"


@pytest.mark.parametrize("order", ["fieldsweep numpy scipy.linalg magpylib", "magpylib scipy.linalg numpy fieldsweep"])
def test_it_shares_a_process_with_other_libraries_and_leaves_their_threads_alone(fresh_python, order):
    script = """
        import importlib, sys

        for index, name in enumerate(sys.argv[1:]):
            importlib.import_module(name)
            if (index, name) == (0, "fieldsweep"):
                assert "scipy" not in sys.modules and "magpylib" not in sys.modules

        import numpy as np, scipy.linalg, threadpoolctl
        import fieldsweep as fs

        matrix = np.random.default_rng(1).normal(size=(200, 200, 2)) @ [1, 1j]
        before = threadpoolctl.threadpool_info()
        for threads in 1, 3:
            ball = fs.Surface(shape="sphere", radius=0.05)
            print(fs.rcs(ball, frequency=1e9, formulation="cfie", threads=threads).dbsm[0, 0])
            for inverse in np.linalg.inv(matrix), scipy.linalg.inv(matrix):
                assert np.allclose(inverse @ matrix, np.eye(200))

        def of_others(pools):
            return [pool for pool in pools if "numpy" in pool["filepath"] or "scipy" in pool["filepath"]]

        assert of_others(threadpoolctl.threadpool_info()) == of_others(before) != []
    """
    expected = 10 * np.log10(4 * np.pi * abs(small_sweep(0.05)[0, 0, 0]) ** 2)
    assert list(map(float, fresh_python(script, *order.split()).split())) == pytest.approx([expected] * 2, abs=1e-4)


def test_ten_million_mapped_points_are_not_copied(fresh_python):
    printed = fresh_python("""
        import re
        import numpy as np
        import fieldsweep as fs

        def peak_megabytes():
            return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000

        with open("points", "wb") as file:
            file.truncate(24 * 10**7)
        points, out = np.memmap("points", np.float64, "r", shape=(10**7, 3)), np.ones((10**7, 3))
        points.max()  # brings the pages in
        before = peak_megabytes()
        returned = fs.flux_density(fs.Dipole(moment=[0, 0, 1], position=[0, 0, 1]), points, out=out)
        print(peak_megabytes() - before, out[:, 2].min(), out[:, 2].max(), int(returned is out))
    """)
    added, least, most, is_out = map(float, printed.split())
    assert added < 50 and is_out
    assert least == most == pytest.approx(2e-7)
