-- A cluster's launchers and file systems, by the variables that they set and the calls that fail.
local t = require "harness"

local CASE = [[
local hook = os.getenv("HOOK")
return {
  mesh = { box = { lower = { 0, 0 }, upper = { 1, 1 }, cells = { 6, 6 } } },
  material = { eos = { "ideal", gamma = 1.4 } }, scheme = { solver = param("solver", "cg") },
  initial = function(x) return { rho = 1, p = 1 + x / 10 } end,
  boundary = { default = { "wall", velocity = function(_, _, _, time)
    if hook and time > 0.02 then hook = io.popen(hook):close() and nil end
    assert(os.getenv("SLURM_PROCID") == os.getenv("TASK"), "the case sees Slurm's variables")
    return { 0, 0 }
  end } },
  time = { stop = param("stop", 0.05), max_dt = 0.01 }, output = { report = false },
}]]

local function merged(first, second)
  for name, value in pairs(second or {}) do first[name] = value end
  return first
end

-- What srun gives one task of a step.
local function srun(task, tasks, more)
  return merged({ SLURM_JOB_ID = 7, SLURM_JOBID = 7, SLURM_STEP_ID = 0, SLURM_STEPID = 0,
    SLURM_NODELIST = "localhost", SLURM_NNODES = 1, SLURM_NTASKS = tasks,
    SLURM_STEP_NUM_TASKS = tasks, SLURM_PROCID = task, TASK = task }, more)
end

local function needs(feature)
  if not t.read(t.build .. "/config.h"):find("#define HAVE_" .. feature) then
    t.skip("no " .. feature)
  end
end

local function expect_alone(run) t.equal(run:expect(0):summary().ranks, 1) end

t.test("a serial run inside an srun step may use AMG", function()
  needs "HYPRE"
  for _, pmi in ipairs { {}, { PMIX_RANK = 0, PMIX_NAMESPACE = "slurm.pmix.7.0" },
    { PMI_RANK = 0, PMI_SIZE = 1, PMI_JOBID = "7.0" } } do
    expect_alone(t.run(CASE, { solver = "amg" }, { env = srun(0, 1, pmi) }))
  end
end)

t.test("srun without PMI is refused, with the cure, before anything is written", function()
  for task = 0, 2 do
    t.run(CASE, {}, { env = srun(task, 3), out = "a" })
      :expect(2, "3 tasks", "--mpi=pmix", "PANTA_MPI=0")
  end
  t.ok(not t.exists("a"), "no results")
  t.panta({ "plugins" }, srun(1, 3)):expect(0)
  t.run(CASE, {}, { env = { PANTA_MPI = "no" } }):expect(2, "PANTA_MPI is 'no'")
end)

t.test("a batch script, a terminal, and a task with PANTA_MPI=0 run alone", function()
  expect_alone(t.run(CASE, {}, { env = { SLURM_JOB_ID = 7, SLURM_NTASKS = 64 } }))
  expect_alone(t.run(CASE, {}, { env = srun(0, 4, { SLURM_PTY_PORT = 1 }) }))
  expect_alone(t.run(CASE, {}, { env = srun(2, 3, { PMIX_RANK = 2, PANTA_MPI = 0 }) }))
end)

t.test("under mpirun, each task with PANTA_MPI=0 runs a case of its own, with AMG", function()
  needs "HYPRE"
  local task = ("PANTA_MPI=0 %s run %s solver=amg --threads 1 --out task$OMPI_COMM_WORLD_RANK")
    :format(t.quote(t.command), t.case(CASE))
  t.shell(t.mpirun(2) .. "sh -c " .. t.quote(task)):expect(0)
  for rank = 0, 1 do t.equal(t.json(t.read("task" .. rank .. "/summary.json")).ranks, 1) end
end)

-- Open MPI knows none of these variables, and so starts each process alone.
t.test("a launcher that is not this MPI's own is refused", function()
  t.mpirun(1)
  for _, launcher in ipairs { { PMI_RANK = 0, PMI_SIZE = 3 }, { PMI_RANK = 2 },
    { PMI_ID = 0, MPI_LOCALNRANKS = 3 } } do
    local env = merged({ OMPI_MCA_ess_singleton_isolated = 1, OMPI_MCA_plm = "isolated",
      OMPI_MCA_pml = "ob1", OMPI_MCA_btl = "self", OMPI_MCA_osc = "sm" }, launcher)
    t.run(CASE, {}, { env = env, out = "a" }):expect(2, "3 processes", "MPI joins 1")
  end
  t.ok(not t.exists("a"), "no results")
end)

-- The mock sbatch follows Slurm's manual: B: signals the batch shell alone; without it, all steps
-- are signalled, and an mpirun on one node is none.
t.test("the manual's batch script for mpirun gets its signal", function()
  local script
  for block in t.read(t.source .. "/docs/parallel.md"):gmatch("```sh\n(#!.-)```") do
    if block:find("mpirun") then script = block end
  end
  local signal = assert(script:match("#SBATCH %-%-signal=B:(%w+)@"))
  t.case(CASE)
  t.write("job.sh", (script:gsub("mpirun panta", function()
    return t.mpirun(2):gsub("^timeout.- 300 ", "") .. t.quote(t.command)
  end):gsub("%-%-restart", "%0 stop=100 --threads 1")))
  t.shell(("export HOOK=\"kill -%s $$\"; exec sh job.sh"):format(signal), { SCRATCH = "." })
    :expect(5, "stopped by SIG" .. signal)
end)

local function without_flock(more)
  t.write("flock.c", "#include <errno.h>\nint flock(int f, int o) { errno = ENOSYS; return -1; }\n")
  t.shell("cc -shared -fPIC flock.c -o flock.so"):expect(0)
  return merged({ LD_PRELOAD = "./flock.so" }, more)
end

local function markers() return t.shell("ls -A a | grep panta-lock").stdout end

t.test("without flock, a second run still leaves the first one's folder alone", function()
  local second = ("HOOK=true %s run case.lua --out a 2>second; echo $? >>second")
    :format(t.quote(t.command))
  local first = t.run(CASE, {}, { out = "a", env = without_flock { HOOK = second } }):expect(0)
  t.matches(t.read("second"), "another run is writing to a %(process %d+ on .*\n4\n$")
  t.ok(t.exists(first:path("fields_0000.vtu")), "the first run's frame")
  t.equal(markers(), "")
end)

t.test("a killed run's marker is cleared on its own machine, and named on another", function()
  t.run(CASE, {}, { out = "a", env = without_flock { HOOK = "kill -KILL $PPID" } }):expect(137)
  t.matches(markers(), "^%.panta%-lock%.%d+@")
  t.run(CASE, {}, { out = "a", env = without_flock() }):expect(0)
  t.equal(markers(), "")
  t.write("a/.panta-lock.12@another-node", "")
  t.run(CASE, {}, { out = "a" }):expect(4, "remove a/.panta-lock.12@another-node")
  t.ok(t.exists("a/summary.json"), "the results")
end)

t.finish()
