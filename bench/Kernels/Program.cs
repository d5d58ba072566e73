using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Thalweg.Kernels;

IConfig config = DefaultConfig.Instance.WithArtifactsPath(Path.Combine("artifacts", "kernels"))
    .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault());
BenchmarkSwitcher.FromTypes([typeof(DenseBenchmarks)]).Run(args, config);
