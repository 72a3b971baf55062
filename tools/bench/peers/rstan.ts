import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Skip } from '../benchmark';
import { type Cost, measure } from '../measure';
import { findPeer, inTemporaryFolder } from '../programs';

export interface ChainSizes {
  readonly chains: number;
  readonly warmup: number;
  readonly draws: number;
}

export interface StanJob extends ChainSizes {
  readonly model: string;
  /** An R expression for the list of data. */
  readonly data: string;
}

export interface ParameterSummary {
  readonly mean: number;
  readonly error: number;
  readonly ess: number;
}

export interface StanRun {
  readonly version: string;
  /** The whole of R's run, with compilation. */
  readonly cost: Cost;
  readonly compileCpuSeconds: number;
  /** The call of `sampling`, which also computes rstan's own diagnostics. */
  readonly samplingCpuSeconds: number;
  /** Warm-up and sampling alone, by Stan's own clock. */
  readonly loopSeconds: number;
  /** By names such as `theta[1]`. */
  readonly parameters: ReadonlyMap<string, ParameterSummary>;
}

const SOURCE = 'Install the Debian packages r-cran-rstan and r-cran-posterior, or the same from CRAN.';

/** The path of Rscript. */
export function findRstan(): string {
  const program = findPeer({ variable: 'RSCRIPT', files: ['Rscript'], source: SOURCE });
  const probe = 'quit(status = !all(nzchar(sapply(c("rstan", "posterior"), function(p) system.file(package = p)))))';
  if (spawnSync(program, ['-e', probe]).status !== 0) throw new Skip(`R lacks rstan or posterior. ${SOURCE}`);
  return program;
}

function script({ data, chains, warmup, draws }: StanJob): string {
  return `suppressMessages(library(rstan))
cpu <- function(time) sum(time[c("user.self", "sys.self", "user.child", "sys.child")])
# Debian's BH package is empty, and relies on the system's Boost.
if (!nzchar(system.file("include", package = "BH"))) rstan_options(boost_lib = "/usr/include")
data <- ${data}
compiling <- system.time(model <- stan_model("model.stan"))
running <- system.time(fit <- sampling(model, data, chains = ${chains}, cores = 1, warmup = ${warmup},
  iter = ${warmup + draws}, seed = 1, refresh = 0, save_warmup = FALSE))
cat("\\nTIMES", format(packageVersion("rstan")), cpu(compiling), cpu(running), sum(get_elapsed_time(fit)), "\\n")
draws <- as.array(fit)
for (name in setdiff(dimnames(draws)[[3]], "lp__")) {
  x <- draws[, , name]
  cat("PARAMETER", name, mean(x), posterior::mcse_mean(x), posterior::ess_bulk(x), "\\n")
}
`;
}

/** Compiles a model afresh, and runs its chains one after another with Stan's defaults. */
export function runRstan(program: string, job: StanJob): Promise<StanRun> {
  console.error('Running rstan, which first compiles the model');
  return inTemporaryFolder(async (folder) => {
    writeFileSync(join(folder, 'model.stan'), `${job.model}\n`);
    writeFileSync(join(folder, 'run.R'), script(job));
    const { cost, stdout } = await measure(program, ['run.R'], folder);
    const times = /^TIMES (\S+) (\S+) (\S+) (\S+)/m.exec(stdout);
    if (!times) throw new Error(`rstan gave no times.\n${stdout.slice(-2000)}`);
    const [compileCpuSeconds, samplingCpuSeconds, loopSeconds] = times.slice(2).map(Number);
    const parameters = new Map(
      [...stdout.matchAll(/^PARAMETER (\S+) (\S+) (\S+) (\S+)/gm)].map(([, name, mean, error, ess]) => [
        name,
        { mean: Number(mean), error: Number(error), ess: Number(ess) },
      ]),
    );
    return { version: times[1], cost, compileCpuSeconds, samplingCpuSeconds, loopSeconds, parameters };
  });
}
