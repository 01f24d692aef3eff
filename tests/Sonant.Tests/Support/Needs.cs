namespace Sonant.Tests.Support;

/// <summary>Things outside the repository. A test that lacks one is skipped, except in CI, where it fails.</summary>
internal static class Needs
{
    public static string Repository { get; } = FindRepository();

    /// <summary>A file or folder of the corpora, which are in <c>SONANT_DATA</c> or else <c>../shared/data</c>.</summary>
    public static string Data(string relative)
    {
        string root = Environment.GetEnvironmentVariable("SONANT_DATA") ?? Path.Combine(Repository, "..", "shared", "data");
        string path = Path.GetFullPath(Path.Combine(root, relative));
        Require(Path.Exists(path), $"The corpus file {relative} is not here; set SONANT_DATA.");
        return path;
    }

    /// <summary>A file that a system package installs.</summary>
    public static string Installed(string path)
    {
        Require(File.Exists(path), $"{path} is not installed.");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Tool(string name)
    {
        string? path = OnPath(name).FirstOrDefault();
        Require(path is not null, $"{name} is not on PATH.");
        return path!;
    }

    /// <summary>Something large from a package feed, which only CI fetches.</summary>
    public static void Downloads(string what) =>
        Require(Environment.GetEnvironmentVariable("SONANT_REQUIRE_ALL") == "1", $"It downloads {what}; .ci/run runs it.");

    /// <summary>A Slurm that was started for the tests. They never submit to any other.</summary>
    public static void OwnSlurm() =>
        Require(
            Environment.GetEnvironmentVariable("SONANT_TEST_SLURM") == "1",
            "There is no Slurm for tests; run them under .ci/slurm.");

    /// <summary>The full path of a Python that can import <paramref name="module"/>.</summary>
    public static string PythonWith(string module)
    {
        string? path = OnPath("python3").FirstOrDefault(
            python => Outcome.OfProcess(new(python, ["-c", $"import {module}"])).ExitCode == 0);
        Require(path is not null, $"No python3 on PATH has {module}.");
        return path!;
    }

    private static IEnumerable<string> OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
        .Where(File.Exists);

    private static void Require(bool present, string message)
    {
        Assert.SkipWhen(!present && Environment.GetEnvironmentVariable("SONANT_REQUIRE_ALL") != "1", message);
        Assert.True(present, message);
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Sonant.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
