using System.Diagnostics;

namespace Sonant.Benchmarks;

/// <summary>Runs the <c>sonant</c> command and other programs as child processes. A program that fails throws.</summary>
internal static class Processes
{
    /// <summary>The path of the <c>sonant</c> command that was built with the benchmarks.</summary>
    public static readonly string SonantPath = Path.Combine(AppContext.BaseDirectory, "Sonant.Cli");

    /// <summary>Runs <c>sonant</c> quietly, and returns its time and memory.</summary>
    public static JobCost RunSonant(params string[] arguments) => JobCost.Measure([SonantPath, .. arguments, "--quiet"]);

    /// <summary>Runs a program, and returns its standard output.</summary>
    public static string OutputOf(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} failed.");
        }

        return output;
    }
}
