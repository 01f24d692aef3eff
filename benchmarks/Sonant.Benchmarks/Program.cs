using System.Globalization;
using Sonant.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["kernels"]:
        KernelBenchmarks.Run();
        return 0;
    case ["jobs", var data, var work, .. var tables] when tables.All(JobTables.Names.Contains):
        new JobTables(new Bench(data, work)).Print(tables.Length > 0 ? tables : JobTables.Names);
        return 0;
    default:
        Console.Error.WriteLine($"Usage: kernels | jobs DATA_FOLDER WORK_FOLDER [{string.Join('|', JobTables.Names)}]...");
        return 2;
}
