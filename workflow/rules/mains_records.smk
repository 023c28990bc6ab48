# The recordings with real hum, which the mains and xu2016 studies share.


def hum_records(counts):
    """So many records of each database, spread evenly over it; none in a synthetic run."""
    names = {
        "ecgiddb": [f"Person_{person:02}/rec_1" for person in range(1, 91)],
        # Nine each of standing, walking and jumping, at three angles of the electrode patch.
        "macecgdb": [f"test{i + 1:02}_{45 * (i % 3):02}{'swj'[i // 9]}" for i in range(27)],
    }
    return {
        database: [names[database][i * len(names[database]) // count] for i in range(count)]
        for database, count in counts.items()
        if SOURCE == "physionet"
    }
