from plumbing.job import start
from steadytrace.figures.benchmark import maps, rankings, tradeoffs
from steadytrace.figures.style import save
from steadytrace.io.tables import read_table

job = start()
out, source = job.output, job.params.source
board = read_table(job.input.leaderboard)
simulated = "mains, bursts and sensors are simulated"
origin = f"{board.patients.max()} held-out MIT-BIH patients with nstdb noise; {simulated}"
with_bars = f"{origin}. Bars: 95% intervals over patients"

save(rankings.unaided(board), out.leaderboard, source, with_bars)
save(rankings.aided(board), out.leaderboard_references, source, with_bars)
save(rankings.truths(board), out.truths, source, f"{origin}; the builtin truth is synthetic")
save(tradeoffs.gain_against_snr(board), out.gain_against_snr, source, origin)
save(tradeoffs.gain_against_st_error(board), out.gain_against_st_error, source, with_bars)
figure = tradeoffs.gain_against_cost(board, read_table(job.input.timing))
save(figure, out.gain_against_cost, source, with_bars)
figure = maps.parameter_maps(read_table(job.input.tuning))
save(figure, out.parameter_maps, source, f"MIT-BIH DS1, first half of nstdb's noise; {simulated}")
