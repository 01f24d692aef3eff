using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Sonant.Tests.Manual;

/// <summary>Each C# example of the manual is a whole program for a new console project that has added the package.</summary>
public sealed class CSharpExampleTests
{
    // The implicit usings of `dotnet new console`.
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    // These pages show fragments of the library's internals.
    private static readonly string[] ExemptPages = ["CONTRIBUTING.md", "docs/architecture.md"];

    private static readonly CSharpCompilationOptions Options = new(
        OutputKind.ConsoleApplication,
        nullableContextOptions: NullableContextOptions.Enable,
        generalDiagnosticOption: ReportDiagnostic.Error);

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal))
            .Append(typeof(SpeechModel).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> PagesWithExamples =>
    [
        .. ManualPage.All.Where(page => page.CodeBlocks("csharp").Any()).Select(page => page.Name).Except(ExemptPages),
    ];

    [Theory]
    [MemberData(nameof(PagesWithExamples))]
    public void EveryExampleCompilesWithoutWarnings(string page) =>
        Assert.All(new ManualPage(page).CodeBlocks("csharp"), program => Assert.Empty(Errors(program)));

    [Theory]
    [InlineData("Console.WriteLine(SpeechModel.English);", "CS0103")]
    [InlineData("Console.WriteLine(Sonant.SpeechModel.English.Lexicon.Problems);", "CS8602")]
    public void AMissingUsingOrAPossibleNullIsAnError(string program, string code) =>
        Assert.Equal(code, Assert.Single(Errors(program)).Id);

    private static IEnumerable<Diagnostic> Errors(string program)
    {
        SyntaxTree[] sources = [CSharpSyntaxTree.ParseText(ImplicitUsings), CSharpSyntaxTree.ParseText(program)];

        // The library does not show its internals to an assembly of this name.
        return CSharpCompilation.Create("Example", sources, References, Options)
            .GetDiagnostics()
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }
}
