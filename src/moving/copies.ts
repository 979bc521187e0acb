/** Tells a definition from the copies that builds, IDEs and packers have made of it. */
import { isArchive } from '../readers/archive';
import { textOfFile } from '../readers/encoding';
import { baseName, type SourceFile } from '../readers/source-file';

const COPYING_FOLDER = /(^|[\\/])(bin|out|dist|classes)[\\/]/;

/** Of files that are alike, the one with the lowest is the original. */
export function rankOf(source: SourceFile): number {
  return source.name.includes('!/') ? 3 : isArchive(source) ? 2 : Number(COPYING_FOLDER.test(source.name));
}

/** The name of its first process, or the package of its rules. */
function subjectOf({ content }: SourceFile): string | undefined {
  const named =
    /<(?:[\w.-]+:)?(?:process-definition\b[^>]*?\sname|process\b[^>]*?\sid)\s*=\s*["']([^"']+)|^\s*package\s+([\w.]+)/m;
  return named.exec(textOfFile(content))?.slice(1).find(Boolean);
}

export class Originals {
  private readonly byName = new Map<string, SourceFile[]>();

  add(source: SourceFile): void {
    this.byName.set(baseName(source.name), [...(this.byName.get(baseName(source.name)) ?? []), source]);
  }

  /** What lies where builds put things may be older than its source, and so differ from it. */
  of(source: SourceFile): SourceFile | undefined {
    const namesakes = this.byName.get(baseName(source.name)) ?? [];
    const content = Buffer.from(source.content);
    const subject = rankOf(source) > 0 ? subjectOf(source) : undefined;
    return (
      namesakes.find((each) => content.equals(Buffer.from(each.content))) ??
      namesakes.find((each) => subject !== undefined && rankOf(each) === 0 && subjectOf(each) === subject)
    );
  }
}
