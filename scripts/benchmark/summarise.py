from plumbing.benchmark import read_parts
from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.benchmark import tuning
from steadytrace.studies.benchmark.headline import headline
from steadytrace.studies.benchmark.leaderboard import failures, leaderboard, timing
from steadytrace.studies.halves import PACED

job = start()
out, seed = job.output, job.params.seed
scores = read_parts(job.input.scores)
searched, impulse = (
    read_parts(files).sort_values("method", kind="stable")
    for files in (job.input.searched, job.input.impulse)
)

is_paced = scores.record.isin(PACED)
is_strip = scores.strip > 0
board = leaderboard(scores[~is_paced & ~is_strip], seed)
strips = leaderboard(scores[is_strip], seed) if is_strip.any() else board.head(0)
write_table(out.strips, strips)
write_table(out.leaderboard, board)
write_table(out.paced, leaderboard(scores[is_paced], seed) if is_paced.any() else board.head(0))
write_table(out.headline, headline(board, job.params.left_out, strips))
write_table(out.tuning, tuning.summarise(searched))
write_table(out.impulse, impulse.round(2))
write_table(out.failures, failures(searched, scores))
write_table(out.timing, timing(read_parts(job.input.times)))
