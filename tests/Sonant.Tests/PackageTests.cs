using System.Diagnostics;
using System.IO.Compression;
using System.Reflection;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Numerics;

namespace Sonant.Tests;

/// <summary>The two packages, used outside the checkout as the README says.</summary>
public sealed partial class PackageTests : IDisposable
{
    private static readonly string Readme = File.ReadAllText(Path.Combine(Needs.Repository, "README.md"));
    private readonly Scratch scratch = new();

    public PackageTests()
    {
        ToySpeech.WriteCorpus(scratch, "corpus", 40, seed: 1);
        ToySpeech.Save(scratch.PathOf("new.wav"), ToySpeech.Say(["bed", "ace"], new Random(2)).Samples);
        scratch.Write("lexicon.txt", ToySpeech.Lexicon);
    }

    private string Feed => scratch.PathOf("feed");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheInstalledToolTrainsRecognisesAndAligns()
    {
        Pack("Sonant.Cli");
        Dotnet("tool", "install", "Sonant.Cli", "--tool-path", "tools", "--source", Feed);
        string sonant = scratch.PathOf("tools/sonant");

        Run(sonant, "train", "corpus", "--lexicon", "lexicon.txt", "-o", "toy.sonant");
        Run(sonant, "align", "corpus", "--model", "toy.sonant", "-o", "aligned");

        Assert.Equal("new B E D A C E\n", Run(sonant, "recognize", "new.wav", "--model", "toy.sonant"));
        Assert.Equal(40, AnnotationFile.Load(scratch.PathOf("aligned")).Count);
        Assert.Matches(@"Error rate +0\.00%", Run(sonant, "score", "corpus", "aligned"));

        // The bundled model travels with the tool, and does the README's first job.
        Run(sonant, "align", Path.Combine(Needs.Repository, "samples", "hello.wav"), "-o", "hello.TextGrid");
        IReadOnlyList<Tier> tiers = Assert.Single(AnnotationFile.Load(scratch.PathOf("hello.TextGrid"))).Tiers;
        Assert.Equal("Hello this is a sample of speech", tiers[0].Text);
        Assert.EndsWith("S AE M P AH L AH V S P IY CH", tiers[1].Text, StringComparison.Ordinal);
    }

    [Fact]
    public void TheStandaloneBuildAlignsWithNoDotnetAndUsesTheWidestVectors()
    {
        Needs.Downloads("the .NET runtime pack");

        // Compiling ahead of time takes minutes, and changes only how soon the command starts.
        Dotnet(
            "publish", Path.Combine(Needs.Repository, "src", "Sonant.Cli"), "-p:PublishProfile=Standalone",
            "--use-current-runtime",
            "-p:PublishReadyToRun=false", "-p:RunAnalyzers=false", "--artifacts-path", "parts", "-o", "standalone",
            "--disable-build-servers");
        string Alone(params string[] arguments)
        {
            var start = new ProcessStartInfo(scratch.PathOf("standalone/sonant"), arguments) { WorkingDirectory = scratch.Root };
            start.Environment.Clear();
            return Outcome.OfProcess(start).Succeeded().Output;
        }

        Assert.True(File.Exists(scratch.PathOf("standalone/System.Private.CoreLib.dll")));
        Assert.Contains($"{(int)Simd.NativeWidth}-bit vectors", Alone("info"));
        Assert.Equal(
            "hello Hello this is a sample of speech\n",
            Alone("align", Path.Combine(Needs.Repository, "samples", "hello.wav"), "--format", "text"));
    }

    [Fact]
    public void TheReadmeProgramCompilesAndRuns()
    {
        Pack("Sonant");
        using (ZipArchive package = ZipFile.OpenRead(Directory.GetFiles(Feed).Single()))
        {
            Assert.All(
                ["README.md", "docs/README.md", "docs/guides/aligning.md", "lib/net10.0/Sonant.xml"],
                name => Assert.NotNull(package.GetEntry(name)));
        }

        string program = CSharpBlock().Match(Readme).Groups[1].Value;
        scratch.Write("app/Program.cs", program);

        // The package cache serves as a feed for the dependencies, so nothing is downloaded and nothing is added to it.
        string cache = Dotnet("nuget", "locals", "global-packages", "--list").Split(':', 2)[1].Trim();
        scratch.Write("app/app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RestoreSources>{Feed};{cache}</RestoreSources>
                <RestorePackagesPath>{scratch.PathOf("packages")}</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Sonant" Version="{typeof(SpeechModel).Assembly.GetName().Version!.ToString(3)}" />
              </ItemGroup>
            </Project>
            """);

        Dotnet("build", "app", "-o", "built", "--disable-build-servers");

        Assert.Equal("B E D A C E", Dotnet("built/app.dll").Trim());
        Assert.Equal(40, AnnotationFile.Load(scratch.PathOf("aligned")).Count);
        Assert.InRange(program.Split('\n', StringSplitOptions.RemoveEmptyEntries).Count(line =>
            !line.StartsWith("using", StringComparison.Ordinal)), 1, 10);
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CSharpBlock();

    private void Pack(string project) => Dotnet(
        "pack", Path.Combine(Needs.Repository, "src", project), "--no-build", "--disable-build-servers", "-o", Feed,
        "-c", typeof(SpeechModel).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration);

    private string Dotnet(params string[] arguments) => Run(Needs.Tool("dotnet"), arguments);

    private string Run(string program, params string[] arguments) =>
        Outcome.OfProcess(new ProcessStartInfo(program, arguments) { WorkingDirectory = scratch.Root }).Succeeded().Output;
}
