using Sonant.Cli;

namespace Sonant.Benchmarks;

/// <summary>Prints tables one after another. One that is skipped or that fails does not stop the rest.</summary>
internal static class TableRunner
{
    /// <summary>Returns an exit code, which means what it does for the <c>sonant</c> command.</summary>
    public static int Print(IEnumerable<(string Name, Action Print)> tables)
    {
        int exitCode = ExitCode.Done;
        foreach ((string name, Action print) in tables)
        {
            Console.WriteLine($"Table `{name}`:\n");
            try
            {
                print();
            }
            catch (MissingDataException missing)
            {
                Console.WriteLine($"Skipped: {missing.Message}");
                exitCode = exitCode == ExitCode.Failed ? exitCode : ExitCode.SomeSkipped;
            }
            catch (Exception error)
            {
                Console.Error.WriteLine($"error: the table {name} failed: {error.GetBaseException().Message}");
                exitCode = ExitCode.Failed;
            }

            Console.WriteLine();
        }

        return exitCode;
    }
}
