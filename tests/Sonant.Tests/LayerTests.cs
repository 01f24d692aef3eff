using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace Sonant.Tests;

/// <summary>Holds the layer order of docs/architecture.md, by reading the compiled library and its source tree.</summary>
public sealed partial class LayerTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    // A folder may use only those in earlier rows.
    private static readonly string[][] Rows =
    [
        ["Foundation/Numerics"],
        ["Foundation/IO"],
        ["Foundation/Execution"],
        ["Foundation/Scheduling"],
        ["Data/Audio", "Data/Text", "Data/Annotations"],
        ["Data/Corpora", "Data/Lattices", "Data/Vectors"],
        ["Data/Evaluation"],
        ["Engine/Features"],
        ["Engine/Hmm"],
        ["Engine/Gaussians"],
        ["Engine/Decoding"],
        ["Engine/Adaptation"],
        ["Engine/Training", "Engine/Recognition"],
        ["Engine/ForcedAlignment"],
        ["Engine/Models"],
        ["Engine/Recipes"],
        ["Methods/LargeMargin", "Methods/Svm", "Methods/Discovery"],
        ["Methods/SemiMarkov"],
        ["Tasks/Assessment", "Tasks/Retrieval", "Tasks/Classification"],
        ["Tasks/Reports"],
        ["Api"],
    ];

    private static readonly Assembly Library = typeof(SpeechModel).Assembly;

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void AFolderUsesOnlyTheRowsAboveIt()
    {
        (Type User, Type Used)[] uses = [.. Uses().Where(use => IsOurs(use.Used) && FolderOf(use.User) != FolderOf(use.Used))];

        Assert.Contains(uses, use => (FolderOf(use.User), FolderOf(use.Used)) == ("Engine/Decoding", "Engine/Hmm"));
        Assert.Empty(
            uses.Where(use => RowOf(use.Used) >= RowOf(use.User)).Select(use => $"{use.User} uses {use.Used}").Distinct());
    }

    [Fact]
    public void EachFileHasTheNamespaceOfItsFolder()
    {
        string root = Path.Combine(Needs.Repository, "src", "Sonant");
        string[] files =
        [
            .. Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(root, file).Replace('\\', '/'))
                .Where(file => file.Split('/')[0] is not ("bin" or "obj")),
        ];

        Assert.Contains("Engine/Models/ModelFile.cs", files);
        Assert.All(files, file =>
        {
            string declared = NamespaceDeclaration().Match(File.ReadAllText(Path.Combine(root, file))).Groups[1].Value;
            Assert.StartsWith(FolderOf(declared) + "/", file, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void TheLibraryNeverUsesTheConsole() => Assert.DoesNotContain(Uses(), use => use.Used == typeof(Console));

    private static bool IsOurs(Type type) =>
        type.Assembly == Library && !type.IsGenericParameter
        && type.Namespace?.StartsWith("Sonant", StringComparison.Ordinal) == true;

    private static string FolderOf(Type type) => FolderOf(type.Namespace!);

    // A grouping folder adds no namespace, and Api holds the namespace Sonant itself.
    private static string FolderOf(string @namespace) => @namespace.Split('.') is [_, var name, ..]
        ? Rows.SelectMany(row => row).Single(folder => folder.EndsWith("/" + name, StringComparison.Ordinal))
        : "Api";

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceDeclaration();

    private static int RowOf(Type type) => Rows.Index().Single(row => row.Item.Contains(FolderOf(type))).Index;

    private static IEnumerable<(Type User, Type Used)> Uses() =>
        from type in Library.GetTypes().Where(IsOurs)
        from member in type.GetMembers(Declared).Concat(type.GetInterfaces()).Append(type.BaseType).OfType<MemberInfo>()
        from mentioned in member is MethodBase method ? Operands(method).Append(member) : [member]
        from used in TypesIn(mentioned)
        select (type, used);

    private static IEnumerable<Type> TypesIn(MemberInfo member) => member switch
    {
        Type { HasElementType: true } type => TypesIn(type.GetElementType()!),
        Type type => type.GenericTypeArguments.SelectMany(TypesIn).Append(type),
        FieldInfo field => TypesIn(field.FieldType).Concat(TypesIn(field.DeclaringType!)),
        MethodBase method => method.GetParameters().Select(parameter => parameter.ParameterType)
            .Concat(method is MethodInfo info ? [info.ReturnType, .. info.GetGenericArguments()] : [])
            .Append(method.DeclaringType!)
            .SelectMany(TypesIn),
        _ => [],
    };

    // The types, fields and methods that a method's body names.
    private static IEnumerable<MemberInfo> Operands(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OperandType operand = Instructions[code[at] == 0xFE ? (short)(0xFE00 | code[++at]) : code[at]].OperandType;
            at++;
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType)
            {
                yield return method.Module.ResolveMember(
                    BitConverter.ToInt32(code, at),
                    method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
                _ => 4,
            };
        }
    }
}
